car(t1,c11).
car(t1,c12).
car(t2,c21).
car(t3,c31).
car(t3,c32).
