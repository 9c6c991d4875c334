-- Abstract interpretation of while programs: which variables may be zero, and which may not be?
-- The data is finite here. It is the calls that form a cycle, at each loop.
module While where

open import Rondeau.FiniteSet
open import Rondeau.Prelude

infix  3 _≔_
infixr 2 _⨾_

data Expression : Set where
  number  : Nat → Expression
  var     : Nat → Expression
  _minus_ : Expression → Expression → Expression

data Command : Set where
  _≔_       : Nat → Expression → Command
  _⨾_       : Command → Command → Command
  while_⟨_⟩ : Nat → Command → Command

-- A state is the set of the variables that may be other than zero.
mayBePositive : Expression → FiniteSet → Bool
mayBePositive (number n)  _     = 0 < n
mayBePositive (var x)     state = x ∈ state
mayBePositive (e minus _) state = mayBePositive e state

-- A loop runs while its variable is positive. It leaves at once, or runs its body and starts again.
corec[iterator ∅] after : Command → FiniteSet → FiniteSet
after (x ≔ e)         state = if mayBePositive e state then insert x state else remove x state
after (c ⨾ d)         state = after d (after c state)
after (while x ⟨ c ⟩) state =
  if x ∈ state then remove x state ∪ after (while x ⟨ c ⟩) (after c state) else state

-- Variable 3 can only become positive on the second round, and variable 4 never.
program : Command
program =
  0 ≔ number 10 ⨾
  1 ≔ number 1 ⨾
  while 0 ⟨ 3 ≔ var 2 ⨾ 2 ≔ var 1 ⨾ 4 ≔ var 4 ⨾ 0 ≔ var 0 minus number 1 ⟩

-- eval after program ∅ ⇒ 1 ∷ 2 ∷ 3 ∷ []
