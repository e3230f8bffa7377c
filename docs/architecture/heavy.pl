heavy(I) :- item(I, _, Kg), Kg > 3.
