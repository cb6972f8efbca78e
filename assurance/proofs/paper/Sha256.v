(** SHA-256 from core combinators, as [simval_contracts::programs::sha256] builds it. *)

From Coq Require Import Bool List PeanoNat.
From Simval Require Import Types Core Words Logic Arithmetic.
From Simval Require Fips180.
Import ListNotations Shorthand.

Notation W32 := (word 5).
Notation Variables8 := (power W32 3).
Notation Window := (power W32 4).

(** The eight working variables, and the next sixteen words of the message schedule. *)
Notation Progress := (Prod Variables8 Window).

Fixpoint element {A} (n index : nat) : Core (power A n) A :=
  match n with
  | 0 => iden
  | S n => if index <? 2 ^ n then take (element n index) else drop (element n (index - 2 ^ n))
  end.

Fixpoint tuple {X A} (n : nat) (part : nat -> Core X A) : Core X (power A n) :=
  match n with
  | 0 => part 0
  | S n => pair (tuple n part) (tuple n (fun index => part (2 ^ n + index)))
  end.

(** [iden], if the two widths are the same. *)
Definition unchanged (from to : nat) : option (Core (word from) (word to)) :=
  match Nat.eq_dec from to with left same => Some match same with eq_refl => iden end | right _ => None end.

(** The word of the bits at [sources], with 0 for [None], from an input that holds the bits from [start] on. *)
Fixpoint gather (from : nat) : nat -> forall to, list (option nat) -> Core (word from) (word to) :=
  fun start => fix build to sources :=
  let all holds := forallb (fun source => match source with Some place => holds place | None => true end) sources in
  let in_place := forallb (fun '(source, place) => match source with Some i => i =? place | None => false end)
                    (combine sources (seq start (2 ^ to))) in
  let narrowed := match from return option (Core (word from) (word to)) with
    | 0 => None
    | S half =>
        let middle := start + 2 ^ half in
        if half <? to then None
        else if all (fun place => place <? middle) then Some (take (gather half start to sources))
        else if all (fun place => middle <=? place) then Some (drop (gather half middle to sources))
        else None
    end in
  match sources, (if in_place then unchanged from to else None), narrowed with
  | [None], _, _ => low to
  | _, Some shortcut, _ | _, _, Some shortcut => shortcut
  | _, None, None =>
      match to with
      | 0 => bit0
      | S half => pair (build half (firstn (2 ^ half) sources)) (build half (skipn (2 ^ half) sources))
      end
  end.

Definition rotate (distance : nat) : Core W32 W32 :=
  gather 5 0 5 (map (fun index => Some ((index + 32 - distance) mod 32)) (seq 0 32)).

Definition shift (distance : nat) : Core W32 W32 :=
  gather 5 0 5 (map (fun index => if index <? distance then None else Some (index - distance)) (seq 0 32)).

(** The rounds are built from any operations on words, so that no proof about them can unfold an adder. *)
Class Operations : Set := {
  add32 : Core (Two W32) W32;
  xor32 : Core (Three W32) W32;
  ch32 : Core (Three W32) W32;
  maj32 : Core (Three W32) W32;
  rotate32 : nat -> Core W32 W32;
  shift32 : nat -> Core W32 W32
}.

Section Rounds.
  Context {operations : Operations}.

  Definition sum {A} (first : Core A W32) (others : list (Core A W32)) : Core A W32 :=
    fold_left (fun sum term => pair sum term >> add32) others first.

  Definition sigma (x y z : Core W32 W32) : Core W32 W32 := pair x (pair y z) >> xor32.

  Definition next_scheduled : Core Window W32 :=
    sum (element 4 0) [
      element 4 1 >> sigma (rotate32 7) (rotate32 18) (shift32 3);
      element 4 9;
      element 4 14 >> sigma (rotate32 17) (rotate32 19) (shift32 10)].

  Definition three (first : nat) : Core Variables8 (Three W32) :=
    pair (element 3 first) (pair (element 3 (first + 1)) (element 3 (first + 2))).

  (** From a round constant and the progress so far. *)
  Definition t1 : Core (Prod W32 Progress) W32 :=
    sum (R L iden >> element 3 7) [
      R L iden >> element 3 4 >> sigma (rotate32 6) (rotate32 11) (rotate32 25);
      R L iden >> three 4 >> ch32;
      L iden;
      R R L L L L iden].

  (** From T1 and the input of [t1]. *)
  Definition next_variable (index : nat) : Core (Prod W32 (Prod W32 Progress)) W32 :=
    match index with
    | 0 => sum (L iden) [
             R R L iden >> element 3 0 >> sigma (rotate32 2) (rotate32 13) (rotate32 22);
             R R L iden >> three 0 >> maj32]
    | 4 => sum (R R L iden >> element 3 3) [L iden]
    | S previous => R R L iden >> element 3 previous
    end.

  Definition round (incoming : Core Window W32) : Core (Prod W32 Progress) Progress :=
    pair t1 iden
    >> pair (tuple 3 next_variable)
            (R R R iden >> tuple 4 (fun index => if index =? 15 then incoming else element 4 (S index))).

  Definition scheduling := round next_scheduled.
  Definition coasting := round (element 4 0).

  Definition numbered_round (t : nat) : Core Progress Progress :=
    pair (scribe W32 (of_bits 5 (nth t Fips180.K []))) iden >> if t <? 48 then scheduling else coasting.

  (** Rounds 0 to [last]. *)
  Fixpoint rounds (last : nat) : Core Progress Progress :=
    match last with 0 => numbered_round 0 | S previous => rounds previous >> numbered_round last end.

  Definition feed_forward : Core (Two Variables8) Variables8 :=
    tuple 3 (fun index => sum (take (element 3 index)) [drop (element 3 index)]).

  Definition compression : Core Progress Variables8 := pair (L iden) (rounds 63 >> L iden) >> feed_forward.
End Rounds.

Definition core_operations : Operations := {|
  add32 := add 5 >> R iden;
  xor32 := xor_xor 5;
  ch32 := ch 5;
  maj32 := maj 5;
  rotate32 := rotate;
  shift32 := shift
|}.

Definition block : Core Progress Variables8 := @compression core_operations.

Definition initial_value : value Variables8 := of_bits 8 (concat Fips180.H0).
Definition padding_of_32_bytes : value Variables8 := of_bits 8 (skipn 256 (Fips180.pad (repeat false 256))).

Definition of_32_bytes : Core Variables8 Variables8 :=
  pair (scribe Variables8 initial_value) (pair iden (scribe Variables8 padding_of_32_bytes)) >> block.
