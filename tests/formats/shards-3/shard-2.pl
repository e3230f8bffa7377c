car(t4,c41).
car(t4,c42).
car(t5,c51).
car(t6,c61).
