pos(east(t1)).
pos(east(t2)).
pos(east(t3)).
