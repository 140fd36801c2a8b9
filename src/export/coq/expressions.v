(** * Variables, and expressions over them *)

Module E.
  Import ListNotations.
  Local Open Scope Z_scope.

  (* Every value is a whole number: [false] is 0, [true] is 1, and the listed names are numbered. *)
  Inductive domain := range (least most : Z) | listed (values : list Z).
  Definition domains : list domain := [
DOMAINS
  ].
  Record variable := declared { position : N }.
  Definition domain_of x := nth (N.to_nat (position x)) domains (range 0 0).
  Definition same x y := N.eqb (position x) (position y).

  Definition allows x v :=
    match domain_of x with range a b => (a <=? v) && (v <=? b) | listed l => existsb (Z.eqb v) l end.
  Fixpoint from a count := match count with O => [] | S rest => a :: from (a + 1) rest end.
  Definition values x := match domain_of x with range a b => from a (Z.to_nat (b - a + 1)) | listed l => l end.

  Inductive operator := Add | Subtract | Multiply | Divide | Remainder | Min | Max.
  Inductive t := number (v : Z) | read (x : variable) | binary (o : operator) (e f : t) | opp (e : t) | abs (e : t).
  Definition min := binary Min.
  Definition max := binary Max.
  Definition constant e := match e with number v => Some v | _ => None end.

  (* Division rounds down. There is no result for a division by zero. *)
  Definition apply o a b :=
    match o with
    | Add => Some (a + b) | Subtract => Some (a - b) | Multiply => Some (a * b)
    | Divide => if b =? 0 then None else Some (a / b)
    | Remainder => if b =? 0 then None else Some (a mod b)
    | Min => Some (Z.min a b) | Max => Some (Z.max a b)
    end.

  (* The value of an expression that has no variable. *)
  Fixpoint value e :=
    match e with
    | number v => Some v
    | read _ => None
    | binary o e f => match value e, value f with Some a, Some b => apply o a b | _, _ => None end
    | opp e => option_map Z.opp (value e)
    | abs e => option_map Z.abs (value e)
    end.

  (* Whether [e] has a variable with the property [p]. *)
  Fixpoint has p e : bool :=
    match e with
    | number _ => false | read x => p x | binary _ e f => has p e || has p f | opp e | abs e => has p e
    end.

  (* [e] with [v] for [x]. *)
  Fixpoint put v x e :=
    match e with
    | number _ => e
    | read y => if same x y then number v else e
    | binary o e f => binary o (put v x e) (put v x f)
    | opp e => opp (put v x e)
    | abs e => abs (put v x e)
    end.

  Inductive relation := Equal | Unequal | Less | AtMost | Greater | AtLeast.
  Definition holds r a b :=
    match r with
    | Equal => a =? b | Unequal => negb (a =? b)
    | Less => a <? b | AtMost => a <=? b | Greater => b <? a | AtLeast => b <=? a
    end.

  (* x := e, x := any, a comparison, and the weight @e. *)
  Inductive command := assign (x : variable) (e : t) | any (x : variable) | compare (r : relation) (e f : t) | weigh (e : t).
  Definition reads p c :=
    match c with assign _ e | weigh e => has p e | any _ => false | compare _ e f => has p e || has p f end.
  Definition is_closed c := negb (reads (fun _ => true) c).

  (* Whether [c] is x := any, or x := v for a value v of x. *)
  Definition sets c := match c with assign x (number v) => allows x v | any _ => true | _ => false end.
  (* What [d] does after such a [c]. It is known unless [c] is x := any and [d] reads x. *)
  Definition after c d :=
    match c, d with
    | assign x (number v), assign y e => assign y (put v x e)
    | assign x (number v), compare r e f => compare r (put v x e) (put v x f)
    | assign x (number v), weigh e => weigh (put v x e)
    | _, _ => d
    end.
  Definition is_known c d := match c with any x => negb (reads (same x) d) | _ => sets c end.
  Definition same_target c d :=
    match c, d with (assign x _ | any x), (assign y _ | any y) => same x y | _, _ => false end.
  Definition is_overwritten c d := is_known c d && same_target c d.
  Definition moves_past c d := is_known c d && negb (same_target c d).

  Definition false := number 0.
  Definition true := number 1.
End E.

Declare Scope expression.
Delimit Scope expression with E.
Number Notation E.t E.number E.constant : expression.
Local Coercion E.read : E.variable >-> E.t.
Local Notation "e + f" := (E.binary E.Add e f) : expression.
Local Notation "e - f" := (E.binary E.Subtract e f) : expression.
Local Notation "e * f" := (E.binary E.Multiply e f) : expression.
Local Notation "e / f" := (E.binary E.Divide e f) : expression.
Local Notation "e 'mod' f" := (E.binary E.Remainder e f) (at level 40, no associativity) : expression.
Local Notation "e == f" := (E.compare E.Equal e f) (at level 70) : expression.
Local Notation "e != f" := (E.compare E.Unequal e f) (at level 70) : expression.
Local Notation "e < f" := (E.compare E.Less e f) : expression.
Local Notation "e <= f" := (E.compare E.AtMost e f) : expression.
Local Notation "e > f" := (E.compare E.Greater e f) : expression.
Local Notation "e >= f" := (E.compare E.AtLeast e f) : expression.
Local Notation "x ::= e" := (E.assign x e) (at level 70) : expression.
