(* The library's equality is any congruence. *)
Hypothesis _laws : WKAT.
Hypothesis _refl : forall x, x = x.
Hypothesis _sym : forall {x y}, x = y -> y = x.
Hypothesis _trans : forall {x y z}, x = y -> y = z -> x = z.
Hypothesis _plus : forall {x y u v}, x = y -> u = v -> x + u = y + v.
Hypothesis _seq : forall {x y u v}, x = y -> u = v -> x · u = y · v.
Hypothesis _star : forall {x y}, x = y -> x^* = y^*.
Hypothesis _neg : forall {x y}, test x -> test y -> x = y -> !x = !y.
Hypothesis _scale : forall s {x y}, x = y -> x @ s = y @ s.
