(** The SHA-256 program computes what FIPS 180-4 says, round by round. *)

From Coq Require Import List PeanoNat Lia.
From Simval Require Import Types Core Words Fips180 Sha256 Sha256Operations.
Import ListNotations.

(** The 2^n words that a value holds. *)
Definition words (n : nat) (v : value (power W32 n)) : list Bits := map (bits 5) (leaves W32 n v).

Lemma words_length n : forall v, length (words n v) = 2 ^ n.
Proof.
  unfold words. intro v. rewrite map_length. revert v.
  induction n; intro v; cbn [leaves Nat.pow]; rewrite ?app_length, ?IHn; cbn [length]; lia.
Qed.

(** * The standard keeps the whole schedule, and the program a window of it. *)

Definition is_schedule (count : nat) (M W : list Bits) : Prop :=
  (forall t, t < 16 -> W @ t = M @ t) /\ (forall t, 16 <= t < 16 + count -> W @ t = scheduled W t).

Lemma schedule_is_schedule M : length M = 16 -> is_schedule 48 M (schedule M).
Proof.
  intro sixteen. unfold schedule. generalize 48 as count. intro count.
  set (extend := fun W t => W ++ [scheduled W t]).
  enough (length (fold_left extend (seq 16 count) M) = 16 + count /\
          is_schedule count M (fold_left extend (seq 16 count) M)) by tauto.
  induction count as [| count IH]; [repeat split; auto; lia |].
  rewrite seq_S, fold_left_app. revert IH. generalize (fold_left extend (seq 16 count) M).
  intros W (len & early & late). cbn [fold_left]. unfold extend. rewrite last_length, len.
  split; [lia | split; intros t range].
  - rewrite app_nth1 by lia. auto.
  - remember (scheduled W (16 + count)) as last. unfold scheduled. rewrite !(app_nth1 _ _ _ (n := t - _)) by lia.
    assert (t < 16 + count \/ t = 16 + count) as [old | ->] by lia.
    + rewrite app_nth1 by lia. apply late. lia.
    + rewrite <- len at 1. now rewrite nth_middle.
Qed.

Definition is_window (W : list Bits) (t : nat) (window : list Bits) : Prop :=
  forall j, j < 16 -> t + j < 64 -> window @ j = W @ (t + j).

Lemma window_slides M W t window last :
  is_schedule 48 M W -> length window = 16 -> is_window W t window -> (t < 48 -> last = scheduled window 16) ->
  is_window W (S t) (tl window ++ [last]).
Proof.
  intros [_ late] len before is_last j small range. destruct window as [| first rest]; [easy |].
  injection len as len. cbn [tl]. assert (j < 15 \/ j = 15) as [old | ->] by lia.
  - rewrite app_nth1, Nat.add_succ_comm by lia. apply (before (S j)); lia.
  - rewrite <- len at 1. rewrite nth_middle, is_last, (late (S t + 15)) by lia.
    unfold scheduled. rewrite !before by lia.
    replace (S t + 15) with (t + 16) by lia. now rewrite <- !Nat.add_sub_assoc by lia.
Qed.

Lemma constants_correct t : t < 64 -> bits 5 (of_bits 5 (K @ t)) = K @ t.
Proof.
  intro small. apply (proj1 (Forall_nth (fun k => bits 5 (of_bits 5 k) = k) K)); [| exact small].
  repeat (apply Forall_cons; [now vm_compute |]). apply Forall_nil.
Qed.

(** * The rounds *)

Section Rounds.
  Context {operations : Operations} (standard : Standard operations).

  Lemma sum_correct A (others : list (Core A W32)) a : forall first,
    bits 5 (denote (sum first others) a) =
    fold_left plus (map (fun term => bits 5 (denote term a)) others) (bits 5 (denote first a)).
  Proof.
    generalize (add32_correct _ standard). generalize plus (bits 5). intros plus view adds.
    unfold sum. induction others as [| next others IH]; intro first; cbn [map fold_left]; [reflexivity |].
    rewrite IH. f_equal. apply adds.
  Qed.

  Lemma tuple_correct A a n : forall part : nat -> Core A W32,
    words n (denote (tuple n part) a) = map (fun index => bits 5 (denote (part index) a)) (seq 0 (2 ^ n)).
  Proof.
    assert (shifted : forall k count start, seq (k + start) count = map (Nat.add k) (seq start count)).
    { induction count as [| count IH]; intro start; cbn; now rewrite <- ?IH, ?Nat.add_succ_r. }
    unfold words. induction n; intro part; [reflexivity |]. cbn [tuple leaves denote fst snd Nat.pow Nat.mul].
    now rewrite Nat.add_0_r, seq_app, !map_app, !IHn, (Nat.add_comm 0), shifted, map_map.
  Qed.

  (** Runs a sum down to the operations on words, and puts those of the standard in their place. *)
  Ltac run :=
    rewrite !sum_correct; cbn [map fold_left denote sigma three fst snd];
    rewrite ?(xor32_correct _ standard), ?(ch32_correct _ standard), ?(maj32_correct _ standard);
    rewrite ?(rotate32_correct _ standard), ?(shift32_correct _ standard) by lia.

  (** What is left is wiring. With the operations hidden, Coq cannot lose itself in their definitions. *)
  Ltac wiring :=
    unfold words, Fips180.round, scheduled, Sigma0, Sigma1, sigma0, sigma1;
    generalize plus Ch Maj ROTR SHR (map2 xorb) (bits 5); reflexivity.

  Lemma next_scheduled_correct w : bits 5 (denote next_scheduled w) = scheduled (words 4 w) 16.
  Proof.
    assert (reverse : forall a b c d, a [+] b [+] c [+] d = d [+] c [+] b [+] a).
    { intros. now rewrite (plus_comm _ d), (plus_comm _ c), (plus_comm a), !plus_assoc. }
    unfold next_scheduled. run. rewrite reverse. wiring.
  Qed.

  Lemma round_variables incoming k v w :
    words 3 (fst (denote (Sha256.round incoming) (k, (v, w)))) =
    Fips180.round (bits 5 k) ((words 4 w) @ 0) (words 3 v).
  Proof.
    cbn [Sha256.round denote fst]. rewrite tuple_correct. change (2 ^ 3) with 8. cbn [map seq next_variable].
    run. unfold t1. run. rewrite <- (plus_assoc _ _ (Maj _ _ _)). wiring.
  Qed.

  Lemma round_window incoming k v w :
    words 4 (snd (denote (Sha256.round incoming) (k, (v, w)))) = tl (words 4 w) ++ [bits 5 (denote incoming w)].
  Proof. cbn [Sha256.round denote snd]. rewrite tuple_correct. wiring. Qed.

  Lemma feed_forward_correct (h v : value Variables8) :
    words 3 (denote feed_forward (h, v)) = map2 plus (words 3 v) (words 3 h).
  Proof.
    unfold feed_forward. rewrite tuple_correct.
    rewrite map_ext with (g := fun i => bits 5 (denote (element 3 i) v) [+] bits 5 (denote (element 3 i) h)).
    - wiring.
    - intro. rewrite plus_comm, sum_correct. wiring.
  Qed.

  Lemma denote_comp A B C (s : Core A B) (t : Core B C) a : denote (comp s t) a = denote t (denote s a).
  Proof. reflexivity. Qed.

  Lemma denote_with_constant A B C (b : value B) (t : Core (Prod B A) C) a :
    denote (comp (pair (scribe B b) iden) t) a = denote t (b, a).
  Proof. cbn [denote]. now rewrite denote_scribe. Qed.

  (** The program's state is the standard's, before round [t]. *)
  Definition reached (H W : list Bits) (t : nat) (p : value Progress) : Prop :=
    words 3 (fst p) = fold_left (fun variables t => Fips180.round (K @ t) (W @ t) variables) (seq 0 t) H /\
    is_window W t (words 4 (snd p)).

  Lemma numbered_round_correct H M W t p :
    is_schedule 48 M W -> t < 64 -> reached H W t p -> reached H W (S t) (denote (numbered_round t) p).
  Proof.
    destruct p as [v w]. intros schedule small [variables window]. cbn [fst snd] in variables, window.
    unfold numbered_round. rewrite denote_with_constant.
    replace (if t <? 48 then _ else _) with (Sha256.round (if t <? 48 then next_scheduled else element 4 0))
      by now destruct (t <? 48).
    split.
    - rewrite round_variables, constants_correct, variables, (window 0), Nat.add_0_r by lia.
      now rewrite seq_S, fold_left_app.
    - rewrite round_window. apply (window_slides M); [assumption | apply words_length | assumption |].
      intros ->%Nat.ltb_lt. apply next_scheduled_correct.
  Qed.

  Lemma rounds_correct h m W last :
    is_schedule 48 (words 4 m) W -> last < 64 -> reached (words 3 h) W (S last) (denote (rounds last) (h, m)).
  Proof.
    intros schedule. induction last as [| last IH]; intro small.
    - apply (numbered_round_correct _ _ _ 0 _ schedule small). split; [reflexivity |].
      intros j early _. symmetry. now apply schedule.
    - change (rounds (S last)) with (comp (rounds last) (numbered_round (S last))). rewrite denote_comp.
      apply (numbered_round_correct _ _ _ _ _ schedule small), IH. lia.
  Qed.

  Lemma compression_correct h m : words 3 (denote compression (h, m)) = compress (words 3 h) (words 4 m).
  Proof.
    assert (outline : forall (all : Core Progress Progress) (finish : Core _ Variables8),
      denote (comp (pair (take iden) (comp all (take iden))) finish) (h, m) =
      denote finish (h, fst (denote all (h, m))))
      by reflexivity.
    unfold compression, compress. rewrite outline, feed_forward_correct. apply (f_equal (fun v => map2 plus v _)).
    refine (proj1 (rounds_correct h m _ 63 (schedule_is_schedule _ (words_length 4 m)) _)). lia.
  Qed.
End Rounds.

Theorem sha256_block_correct h m : words 3 (denote block (h, m)) = compress (words 3 h) (words 4 m).
Proof. exact (compression_correct core_operations_are_standard h m). Qed.

Theorem sha256_of_32_bytes_correct m : concat (words 3 (denote of_32_bytes m)) = sha256 (concat (words 3 m)).
Proof.
  assert (outline : forall (finish : Core Progress Variables8) h p,
    denote (comp (pair (scribe Variables8 h) (pair iden (scribe Variables8 p))) finish) m = denote finish (h, (m, p))).
  { intros. cbn [denote]. now rewrite !denote_scribe. }
  assert (parsed : map (parse 32) (parse 512 (pad (concat (words 3 m)))) = [words 4 (m, padding_of_32_bytes)]).
  { vm_cast_no_check (eq_refl [words 4 (m, padding_of_32_bytes)]). }
  assert (initial : words 3 initial_value = H0) by now vm_compute.
  assert (once : forall (f : list Bits -> list Bits -> list Bits) M H, fold_left f [M] H = f H M) by reflexivity.
  unfold of_32_bytes, sha256. rewrite outline, sha256_block_correct, parsed, initial, once. reflexivity.
Qed.
