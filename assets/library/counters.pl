% Reading and resetting the counters of flag/3 and gensym/2.

%! The value of a counter of flag/3.
:- pred get_flag(any, any).
get_flag(Name, Value) :- flag(Name, Now, Now), same_(Value, Now).

%! Sets a counter of flag/3.
:- pred set_flag(any, atomic).
set_flag(Name, Value) :- flag(Name, _, Value).

%! Makes gensym/2 count from 1 again for a base.
:- pred reset_gensym(atomic).
reset_gensym(Base) :- atom_concat('$gensym ', Base, Key), nb_setval(Key, 0).

%! Makes gensym/2 count from 1 again for every base.
:- pred reset_gensym.
reset_gensym :- forall(( nb_current(Key, _), atom_concat('$gensym ', Base, Key) ), reset_gensym(Base)).
