(** Adders and multipliers of every width, as [simval_contracts::programs::arithmetic] builds them. *)

From Coq Require Import NArith Lia.
From Simval Require Import Types Core Words Logic.
Import Shorthand.
Local Open Scope N_scope.

Notation Two W := (Prod W W).

(** The number that a carry and a word stand for. *)
Definition with_carry (n : nat) (sum : value (Prod Bit (word n))) : N :=
  number 0 (fst sum) * modulus n + number n (snd sum).

Definition half_adder : Core (Two Bit) (word 1) := case (drop (pair bit0 iden)) (drop (pair iden not)).

Theorem half_adder_correct a b : number 1 (denote half_adder (a, b)) = number 0 a + number 0 b.
Proof. now destruct a, b. Qed.

Definition carry_high_low {W} : Core (Prod W (Prod Bit W)) (Prod Bit (Two W)) :=
  pair (R L iden) (pair (R R iden) (L iden)).

(** Two sums of halves make the sum of the whole, if the first one's carry goes into the second. *)
Lemma ripple n (low high : value (Prod Bit (word n))) a1 a0 b1 b0 c :
  with_carry n low = a0 + b0 + c -> with_carry n high = a1 + b1 + number 0 (fst low) ->
  with_carry (S n) (fst high, (snd high, snd low)) = (a1 * modulus n + a0) + (b1 * modulus n + b0) + c.
Proof.
  unfold with_carry. cbn [number modulus fst snd]. intros first second.
  apply (f_equal (N.mul (modulus n))) in second. lia.
Qed.

(** The paper's. *)
Fixpoint full_adder (n : nat) : Core (Prod (Two (word n)) Bit) (Prod Bit (word n)) :=
  match n with
  | O =>
      pair (take half_adder) (R iden)
      >> (pair (L L iden) (pair (L R iden) (R iden) >> half_adder) >> pair (case (R L iden) bit1) (R R iden))
  | S n =>
      let half := full_adder n in
      pair (take highs) (pair (take lows) (R iden) >> half)
      >> (pair (R R iden) (pair (L iden) (R L iden) >> half) >> carry_high_low)
  end.

Theorem full_adder_correct n : forall a b c,
  with_carry n (denote (full_adder n) ((a, b), c)) = number n a + number n b + number 0 c.
Proof. induction n; intros a b c; [now destruct a, b, c | apply ripple; apply IHn]. Qed.

(** The one with the type of the jets, which has the carry first. *)
Fixpoint full_add (n : nat) : Core (Prod Bit (Two (word n))) (Prod Bit (word n)) :=
  match n with
  | O => case (drop half_adder) (drop (case (drop (pair iden not)) (drop (pair bit1 iden))))
  | S n =>
      let half := full_add n in
      pair (drop highs) (pair (L iden) (drop lows) >> half)
      >> pair (R R iden) (pair (R L iden) (L iden) >> half)
      >> carry_high_low
  end.

Theorem full_add_correct n : forall a b c,
  with_carry n (denote (full_add n) (c, (a, b))) = number n a + number n b + number 0 c.
Proof. induction n; intros a b c; [now destruct a, b, c | apply ripple; apply IHn]. Qed.

Definition add (n : nat) : Core (Two (word n)) (Prod Bit (word n)) := pair bit0 iden >> full_add n.

Theorem add_correct n a b : with_carry n (denote (add n) (a, b)) = number n a + number n b.
Proof. etransitivity; [apply full_add_correct | apply N.add_0_r]. Qed.

(** Long multiplication with two digits. Each product of digits has room for two more digits. *)
Fixpoint full_multiply (n : nat) : Core (Two (Two (word n))) (word (S n)) :=
  match n with
  | O => pair (take and) (R iden) >> full_add 0
  | S n =>
      let half : Core (Two (Two (word n))) (Two (word n)) := full_multiply n in
      let digits {A} (x y u v : Core A (word n)) := pair (pair x y) (pair u v) >> half in
      (pair (digits (L L R iden) (L R R iden) (R L R iden) (R R R iden)) iden
       >> (pair (digits (R L L L iden) (R L R R iden) (L L iden) (R R L L iden)) iden
       >> (pair (digits (R R L L R iden) (R R L R L iden) (L R iden) (R R R R L iden)) iden
       >> pair (digits (R R R L L L iden) (R R R L R L iden) (R L L iden) (L L iden))
               (pair (L R iden) (R R L R iden))))
       : Core (Two (Two (Two (word n)))) (Two (Two (word n))))
  end.

Theorem full_multiply_correct n : forall a b u v,
  number (S n) (denote (full_multiply n) ((a, b), (u, v))) = number n a * number n b + number n u + number n v.
Proof.
  induction n; intros a b u v; [now destruct a, b, u, v |].
  destruct a as [a1 a0], b as [b1 b0], u as [u1 u0], v as [v1 v0].
  pose (digits x y u v := denote (full_multiply n) ((x, y), (u, v))).
  pose (p := digits a0 b0 u0 v0). pose (q := digits a1 b0 (fst p) u1).
  pose (r := digits a0 b1 (snd q) v1). pose (top := digits a1 b1 (fst q) (fst r)).
  change (denote _ _) with (top, (snd r, snd p)).
  assert (Hp : number (S n) p = _) by apply IHn. assert (Hq : number (S n) q = _) by apply IHn.
  assert (Hr : number (S n) r = _) by apply IHn. assert (Htop : number (S n) top = _) by apply IHn.
  apply (f_equal (N.mul (modulus n))) in Hq, Hr. apply (f_equal (N.mul (modulus n * modulus n))) in Htop.
  clearbody p q r top. clear IHn digits. destruct p, q, r, top. cbn [number modulus fst snd] in *. lia.
Qed.

Definition multiply (n : nat) : Core (Two (word n)) (word (S n)) :=
  pair iden (pair (low n) (low n)) >> full_multiply n.

Theorem multiply_correct n a b : number (S n) (denote (multiply n) (a, b)) = number n a * number n b.
Proof. cbn [multiply denote]. rewrite full_multiply_correct, !low_correct. now rewrite !N.add_0_r. Qed.
