% Six trains. Those that head east have a car that is both short and closed.
car(t1, c11).  short(c11).  closed(c11).
car(t1, c12).  long(c12).
car(t2, c21).  short(c21).  closed(c21).
car(t3, c31).  long(c31).   closed(c31).
car(t3, c32).  short(c32).  closed(c32).
car(t4, c41).  short(c41).
car(t4, c42).  long(c42).   closed(c42).
car(t5, c51).  long(c51).   closed(c51).
car(t6, c61).  short(c61).
