asked(ann, 7).
asked(ann, 14).
asked(bob, 1).
asked(bob, 14).
