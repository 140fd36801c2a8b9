(** * The laws of assignment *)

(* The element of [K] that a command stands for. *)
Variable command : E.command -> K.
Local Notation "[ c ]" := (command c%E) : wkat.

(* The sum of a list, taken by halves. [depth] only shows Coq that the recursion ends. *)
Fixpoint sum_by_halves (depth : nat) (l : list K) : K :=
  match depth, l with
  | _, x :: nil => x
  | S d, _ => let half := Nat.div2 (length l) in sum_by_halves d (firstn half l) + sum_by_halves d (skipn half l)
  | O, _ => 0
  end.
Definition sum_over (x : E.variable) (f : E.t -> K) : K :=
  let l := map (fun v => f (E.number v)) (E.values x) in sum_by_halves (length l) l.

(* What a command that reads no variable comes to. *)
Definition evaluated (c : E.command) : K :=
  match c with
  | E.assign x e => match E.value e with Some v => if E.allows x v then [x ::= E.number v] else 0 | None => 0 end
  | E.compare r e f => match E.value e, E.value f with Some u, Some v => if E.holds r u v then 1 else 0 | _, _ => 0 end
  | E.weigh e => 1 @ (match E.value e with Some v => W.whole v | None => W.zero end)
  | E.any _ => [c]
  end.

Record Assignments : Prop := {
  test_comparison : forall r e f, test [E.compare r e f];
  law_overwrite : forall c d, E.is_overwritten c d = true -> [c] · [d] = [E.after c d];
  law_move_past : forall c d, E.moves_past c d = true -> [c] · [d] = [E.after c d] · [c];
  law_evaluate : forall c, E.is_closed c = true -> [c] = evaluated c;
  law_values : forall x, 1 = sum_over x (fun v => [x == v] · [x ::= v]);
  law_any : forall x, [E.any x] = sum_over x (fun v => [x ::= v]);
  law_unchanged : forall x v, E.sets (x ::= v)%E = true -> [x == v] · [x ::= v] = [x == v];
  law_any_value : forall x v, E.sets (x ::= v)%E = true -> [x ::= v] <= [E.any x];
  law_any_skip : forall x, 1 <= [E.any x]
}.

(* Actions and ordinary tests neither read nor write the variables. *)
Definition independent (x : K) : Prop := forall c, E.sets c = true -> [c] · x = x · [c].
