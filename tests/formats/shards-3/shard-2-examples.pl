neg(east(t4)).
neg(east(t5)).
neg(east(t6)).
