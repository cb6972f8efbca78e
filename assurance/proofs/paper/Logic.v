(** Bit logic on words of every width, as [simval_contracts::programs::logic] builds it. *)

From Coq Require Import List BinNat.
From Simval Require Import Types Core Words.
Import ListNotations Shorthand.

Definition not : Core Bit Bit := pair iden unit >> case bit1 bit0.
Definition and : Core (Prod Bit Bit) Bit := case bit0 (R iden).
Definition or : Core (Prod Bit Bit) Bit := case (R iden) bit1.
Definition xor : Core (Prod Bit Bit) Bit := case (R iden) (drop not).
Definition same : Core (Prod Bit Bit) Bit := case (drop not) (R iden).

Fixpoint low {A} (n : nat) : Core A (word n) :=
  match n with O => bit0 | S n => let half := low n in pair half half end.

Lemma low_correct A (a : value A) n : number n (denote (low n) a) = 0%N.
Proof. induction n; cbn; now rewrite ?IHn. Qed.

(** From two words, the pairs of their high halves and of their low halves. *)
Definition highs {W} : Core (Prod (Prod W W) (Prod W W)) (Prod W W) := pair (L L iden) (R L iden).
Definition lows {W} : Core (Prod (Prod W W) (Prod W W)) (Prod W W) := pair (L R iden) (R R iden).

Notation Three W := (Prod W (Prod W W)).

Fixpoint bitwise (on_bits : Core (Three Bit) Bit) (n : nat) : Core (Three (word n)) (word n) :=
  match n with
  | O => on_bits
  | S n =>
      let half := bitwise on_bits n in
      pair (pair (L L iden) (drop highs) >> half) (pair (L R iden) (drop lows) >> half)
  end.

Definition xor_xor := bitwise (case (drop xor) (drop same)).
Definition maj := bitwise (case (drop and) (drop or)).
Definition ch := bitwise (case (R R iden) (R L iden)).

Fixpoint map3 (f : bool -> bool -> bool -> bool) (xs ys zs : list bool) : list bool :=
  match xs, ys, zs with
  | x :: xs, y :: ys, z :: zs => f x y z :: map3 f xs ys zs
  | _, _, _ => []
  end.

Lemma map3_app f xs' ys' zs' xs : forall ys zs, length ys = length xs -> length zs = length xs ->
  map3 f (xs ++ xs') (ys ++ ys') (zs ++ zs') = map3 f xs ys zs ++ map3 f xs' ys' zs'.
Proof. induction xs; intros [] [] [=] [=]; cbn; now rewrite ?IHxs. Qed.

Lemma bitwise_correct on_bits f :
  (forall x y z, is_set (denote (A := Three Bit) on_bits (x, (y, z))) = f (is_set x) (is_set y) (is_set z)) ->
  forall n x y z, bits n (denote (bitwise on_bits n) (x, (y, z))) = map3 f (bits n x) (bits n y) (bits n z).
Proof.
  intro on_bits_correct. induction n; intros x y z; cbn.
  - now rewrite <- on_bits_correct.
  - now rewrite !IHn, map3_app by now rewrite !bits_length.
Qed.
