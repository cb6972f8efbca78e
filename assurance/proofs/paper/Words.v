(** Words as numbers, and as strings of bits with the most significant first. *)

From Coq Require Import List PeanoNat NArith Lia.
From Simval Require Import Types.
Import ListNotations.
Local Open Scope N_scope.

Definition is_set (bit : value Bit) : bool := if bit then false else true.

(** 2 to the power of the number of bits in a [word n]. *)
Fixpoint modulus (n : nat) : N := match n with O => 2 | S n => modulus n * modulus n end.

Fixpoint number (n : nat) : value (word n) -> N :=
  match n with
  | O => fun bit => N.b2n (is_set bit)
  | S n => fun w => number n (fst w) * modulus n + number n (snd w)
  end.

Lemma number_bound n : forall w, number n w < modulus n.
Proof.
  induction n; [now intros [] |]. intros [high low]. cbn [number modulus fst snd].
  pose proof (IHn high). pose proof (IHn low). nia.
Qed.

Fixpoint leaves (A : Ty) (n : nat) : value (power A n) -> list (value A) :=
  match n with
  | O => fun a => [a]
  | S n => fun v => leaves A n (fst v) ++ leaves A n (snd v)
  end.

Fixpoint bits (n : nat) : value (word n) -> list bool :=
  match n with
  | O => fun bit => [is_set bit]
  | S n => fun w => bits n (fst w) ++ bits n (snd w)
  end.

Lemma bits_length n : forall w, length (bits n w) = (2 ^ n)%nat.
Proof. induction n; intro w; cbn; rewrite ?app_length, ?IHn; lia. Qed.

Fixpoint of_bits (n : nat) (string : list bool) : value (word n) :=
  match n with
  | O => if hd false string then inr tt else inl tt
  | S n => (of_bits n (firstn (2 ^ n) string), of_bits n (skipn (2 ^ n) string))
  end.
