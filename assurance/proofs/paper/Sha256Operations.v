(** The program's operations on words are those of FIPS 180-4. *)

From Coq Require Import Bool List PeanoNat NArith Lia.
From Simval Require Import Types Core Words Logic Arithmetic Fips180 Sha256.
Import ListNotations.

Section Addition.
  Local Open Scope N_scope.

  Lemma integer_snoc x bit : integer (x ++ [bit]) = 2 * integer x + N.b2n bit.
  Proof. apply fold_left_app. Qed.

  Lemma integer_app x y : integer (x ++ y) = integer x * 2 ^ N.of_nat (length y) + integer y.
  Proof.
    induction y using rev_ind; [rewrite app_nil_r; cbn; lia |].
    rewrite app_assoc, !integer_snoc, IHy, last_length, Nat2N.inj_succ, N.pow_succ_r'. lia.
  Qed.

  Lemma integer_bits n : forall w, integer (bits n w) = number n w.
  Proof.
    assert (power : forall n, 2 ^ N.of_nat (2 ^ n) = modulus n).
    { clear. induction n; [reflexivity |]. cbn [modulus].
      rewrite <- IHn, <- N.pow_add_r, Nat.pow_succ_r'. f_equal. lia. }
    induction n; intro w; [reflexivity |]. cbn [bits number]. now rewrite integer_app, !IHn, bits_length, power.
  Qed.

  Lemma digits_integer x : digits (length x) (integer x) = x.
  Proof.
    induction x using rev_ind; [reflexivity |]. rewrite last_length, integer_snoc, N.add_comm. cbn [digits].
    rewrite N.add_b2n_double_div2, N.odd_add_mul_2, IHx. now destruct x.
  Qed.

  Lemma add_wraps n x y :
    bits n (denote (comp (add n) (drop iden)) (x, y)) =
    digits (2 ^ n) ((integer (bits n x) + integer (bits n y)) mod modulus n).
  Proof.
    rewrite !integer_bits, <- add_correct. cbn [denote]. destruct (denote (add n) _) as [carry sum].
    rewrite <- (N.mod_unique _ _ (number 0 carry) (number n sum)).
    - now rewrite <- (integer_bits n), <- (bits_length n sum), digits_integer.
    - apply number_bound.
    - now rewrite N.mul_comm.
  Qed.

  Lemma plus_comm x y : x [+] y = y [+] x.
  Proof. unfold plus. now rewrite N.add_comm. Qed.

  Lemma integer_digits count : forall z, z < 2 ^ N.of_nat count -> integer (digits count z) = z.
  Proof.
    induction count; intros z small; [cbn in *; lia |]. rewrite Nat2N.inj_succ, N.pow_succ_r' in small.
    cbn [digits]. rewrite integer_snoc, IHcount by now apply N.div_lt_upper_bound.
    rewrite <- N.div2_div. symmetry. apply N.div2_odd.
  Qed.

  Lemma plus_assoc x y z : x [+] (y [+] z) = x [+] y [+] z.
  Proof.
    unfold plus. rewrite !integer_digits by now apply N.mod_lt.
    now rewrite N.add_mod_idemp_l, N.add_mod_idemp_r, N.add_assoc.
  Qed.
End Addition.

Lemma xor_xor_correct n x y z :
  bits n (denote (xor_xor n) (x, (y, z))) = map2 xorb (map2 xorb (bits n x) (bits n y)) (bits n z).
Proof.
  unfold xor_xor. rewrite (bitwise_correct _ (fun x y z => xorb (xorb x y) z)) by now intros [] [] [].
  generalize (bits n y) (bits n z). induction (bits n x) as [| ? ? IH]; intros [] []; cbn; now rewrite ?IH.
Qed.

Lemma ch_correct n x y z : bits n (denote (ch n) (x, (y, z))) = Ch (bits n x) (bits n y) (bits n z).
Proof.
  unfold ch. rewrite (bitwise_correct _ (fun x y z => xorb (x && y) (negb x && z))) by now intros [] [] [].
  generalize (bits n y) (bits n z). induction (bits n x) as [| ? ? IH]; intros [] []; cbn; now rewrite ?IH.
Qed.

Lemma maj_correct n x y z : bits n (denote (maj n) (x, (y, z))) = Maj (bits n x) (bits n y) (bits n z).
Proof.
  unfold maj. rewrite (bitwise_correct _ (fun x y z => xorb (xorb (x && y) (x && z)) (y && z))) by now intros [] [] [].
  generalize (bits n y) (bits n z). induction (bits n x) as [| ? ? IH]; intros [] []; cbn; now rewrite ?IH.
Qed.

(** These only move bits, so it is enough to run them on a word of unknown bits. *)
Lemma moves_correct w n : n < 32 ->
  bits 5 (denote (rotate n) w) = ROTR n (bits 5 w) /\ bits 5 (denote (shift n) w) = SHR n (bits 5 w).
Proof.
  intro small. do 32 (destruct n as [| n]; [split; reflexivity |]). lia.
Qed.

Record Standard (operations : Operations) : Prop := {
  add32_correct : forall x y, bits 5 (denote add32 (x, y)) = bits 5 x [+] bits 5 y;
  xor32_correct : forall x y z,
    bits 5 (denote xor32 (x, (y, z))) = map2 xorb (map2 xorb (bits 5 x) (bits 5 y)) (bits 5 z);
  ch32_correct : forall x y z, bits 5 (denote ch32 (x, (y, z))) = Ch (bits 5 x) (bits 5 y) (bits 5 z);
  maj32_correct : forall x y z, bits 5 (denote maj32 (x, (y, z))) = Maj (bits 5 x) (bits 5 y) (bits 5 z);
  rotate32_correct : forall n w, n < 32 -> bits 5 (denote (rotate32 n) w) = ROTR n (bits 5 w);
  shift32_correct : forall n w, n < 32 -> bits 5 (denote (shift32 n) w) = SHR n (bits 5 w)
}.

Lemma core_operations_are_standard : Standard core_operations.
Proof.
  split.
  - exact (add_wraps 5).
  - exact (xor_xor_correct 5).
  - exact (ch_correct 5).
  - exact (maj_correct 5).
  - exact (fun n w small => proj1 (moves_correct w n small)).
  - exact (fun n w small => proj2 (moves_correct w n small)).
Qed.
