package main

import "github.com/hpsim/hpsim/kernel/internal/gen/simd"

var escalate = simd.Routine{
	Name: "Escalate",
	Doc: `ends a slot of beb. It logs the transmissions, raises the stage of those who are told of a
collision, up to 10, and resets that of the other transmitters.`,
	Describe: func(b *builder) {
		transmit := b.Words("Transmit", "those who transmit")
		collided := b.Words("Collided", "those who are not alone")
		misled := b.Words("Misled", "those who would get false feedback")
		restarting := b.Words("Restarting", "those who start the next slot in stage 0, whatever they are told")
		stage := b.Words("Stage", "four planes")
		log := b.Words("Log", "out: the set of those who succeeded, then that of those who failed")

		bySize(b, transmit.Len(), func(words integer) {
			b.For(words, func(w integer) {
				sending, failed := transmit.At(w).Copy(), collided.At(w).Copy()
				log.At(w).Set(sending.Xor(failed))
				log.At(w.Plus(words)).Set(failed)
				told := misled.At(w).And(sending).Xor(failed)
				reset := sending.Xor(told).Or(restarting.At(w))

				plane := func(p int) vec { return stage.At(words.Times(n(p)).Plus(w)) }
				digits := [...]vec{plane(0).Copy(), plane(1).Copy(), plane(2).Copy(), plane(3).Copy()}
				carry := told.AndNot(digits[1].And(digits[3])) // no stage below 10 has both
				for p, digit := range digits {
					plane(p).Set(digit.Xor(carry).AndNot(reset))
					if p+1 < len(digits) {
						carry = carry.And(digit)
					}
				}
			})
		})
	},
}
