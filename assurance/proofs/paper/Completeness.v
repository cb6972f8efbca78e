(** Every function between two types is the denotation of a lookup table. *)

From Simval Require Import Types Core.
Import Shorthand.

(** Examines the first half of its input, and runs the entry for that value on the second half. *)
Fixpoint table (A : Ty) {C B} : (value A -> Core C B) -> Core (Prod A C) B :=
  match A with
  | One => fun entry => drop (entry tt)
  | Sum X Y => fun entry => case (table X (fun x => entry (inl x))) (table Y (fun y => entry (inr y)))
  | Prod X Y => fun entry =>
      pair (L L iden) (pair (L R iden) (R iden)) >> table X (fun x => table Y (fun y => entry (x, y)))
  end.

Lemma denote_table A : forall C B (entry : value A -> Core C B) a c,
  denote (table A entry) (a, c) = denote (entry a) c.
Proof. induction A; intros C B entry a c; destruct a; cbn; now rewrite ?IHA1, ?IHA2. Qed.

Theorem finitary_completeness A B (f : value A -> value B) :
  exists t : Core A B, forall a, denote t a = f a.
Proof.
  exists (pair iden unit >> table A (fun a => scribe B (f a))).
  intro a. cbn. now rewrite denote_table, denote_scribe.
Qed.
