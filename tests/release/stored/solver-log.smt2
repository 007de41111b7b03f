; tearless solver log, version 1
(set-option :produce-models true)
(set-option :global-declarations true)
(set-logic QF_LIA)
(check-sat)
; sat
(push 1)
(push 1)
(declare-const v0 Int)
(assert (> v0 0))
(check-sat)
; sat
