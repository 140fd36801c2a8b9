(* A rule is given the results of its arithmetic, with proofs. So each result is computed once, and by the fast machine. *)
Local Strategy 1000 [W.add W.mul W.star].
Definition _weight_sum x s t u (e : Logic.eq (W.add s t) u) : x @ u = x @ s + x @ t :=
  match e with Logic.eq_refl => weight_sum _laws x s t end.
Definition _weight_product x s t u (e : Logic.eq (W.mul s t) u) : x @ s @ t = x @ u :=
  match e with Logic.eq_refl => weight_product _laws x s t end.
Definition _weight_star s u (e : Logic.eq (W.star s) u) : 1 @ u <= (1 @ s)^* :=
  match e with Logic.eq_refl => weight_star _laws s end.
