(* For proofs by cases on a weight. The theorem does not mention this module. *)
Module Counting.
  Definition both (P : bool -> Prop) := P false /\ P true.
  Lemma either P b : both P -> P b.
  Proof. intros H; destruct b; apply H. Qed.

  Fixpoint down_from (n : nat) (P : N -> Prop) := match n with O => P 0%N | S m => down_from m P /\ P (N.of_nat n) end.
  Definition up_to last := down_from (N.to_nat last).
  Lemma up_to_all last P : up_to last P -> forall n, N.leb n last = true -> P n.
  Proof.
    unfold up_to. intros H n fits. apply N.leb_le in fits.
    assert (below : (n <= N.of_nat (N.to_nat last))%N) by lia. clear fits.
    induction (N.to_nat last) as [| m earlier].
    - replace n with 0%N by lia. exact H.
    - destruct (N.eq_dec n (N.of_nat (S m))) as [-> | other]; [apply H | apply earlier; [apply H | lia]].
  Qed.
End Counting.
