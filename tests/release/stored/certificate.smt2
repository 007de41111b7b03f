; tearless certificate, version 1
;
; Check it with `z3 FILE` or `cvc5 --incremental FILE`: every answer must be `unsat`.
; x is a value before some steps, |x'| the value after them, and x?0 one in between.
;
; verdict: terminates
; terminates if: true
; can diverge if: false
; obligations: 2
(set-logic LIA)

; ===== Termination =====

; A step at line 1.
(define-fun edge-1 ((x Int)) Bool
  (> x 0))

; A step at line 1.
(define-fun edge-2 ((x Int) (|x'| Int)) Bool
  (= |x'| (+ x (- 1))))

; One iteration of the loop at line 1.
(define-fun body-1 ((x Int) (|x'| Int)) Bool
  (and (edge-1 x)
       (edge-2 x |x'|)))

; Term 1 of the lexicographic ranking function of the loop at line 1.
(define-fun rank-1 ((x Int)) Int
  x)

; obligation 1: the ranking function of the loop at line 1 falls
(push 1)
(declare-const x Int) (declare-const |x'| Int)
(assert (body-1 x |x'|))
(assert (not (and (>= (rank-1 x) 0) (> (rank-1 x) (rank-1 |x'|)))))
(check-sat)
(pop 1)

; The result: from these initial states every run is finite.
(define-fun precondition-1 () Bool
  true)

; obligation 2: the precondition leads to each loop only in its mortal states
(push 1)
(assert false)
(assert precondition-1)
(check-sat)
(pop 1)
