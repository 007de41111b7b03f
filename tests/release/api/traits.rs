//! The released traits, implemented as a client would: with what each requires, and no more.

use super::*;

/// A type from outside the crate.
#[derive(Clone, Copy, Debug)]
pub struct Mine;

impl Display for Mine {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("mine")
    }
}

/// Implements a trait by methods that are never run.
macro_rules! implement {
    ($trait:ident: $(type $name:ident = $type:ty;)*
        $(fn $method:ident $([$($generics:tt)+])? ($($arguments:tt)+) -> $result:ty;)+
    ) => {
        impl $trait for Mine {
            $(type $name = $type;)*
            $(fn $method $(<$($generics)+>)? ($($arguments)+) -> $result { unreachable!() })+
        }
    };
}

implement! { Operator:
    fn apply(&self, _: &Transition, _: &mut Tf<'_>) -> smt::Result<Mortal>;
}
implements! { Arc<dyn Operator>: Operator }
functions! { dyn Operator:
    fn outright(this: &(dyn Operator + 'static), body: &Transition,
        tf: &mut Tf<'_>) -> smt::Result<Option<Mortal>>;
    fn is_monotone(this: &(dyn Operator + 'static)) -> bool;
    fn is_closed(this: &(dyn Operator + 'static)) -> bool;
}

implement! { RegularAlgebra:
    type Value = String;
    type Error = Mine;
    fn zero(&mut self) -> String;
    fn one(&mut self) -> String;
    fn sum(&mut self, _: &String, _: &String) -> Result<String, Mine>;
    fn product(&mut self, _: &String, _: &String) -> Result<String, Mine>;
    fn star(&mut self, _: &String) -> Result<String, Mine>;
}

implement! { OmegaAlgebra:
    type OmegaValue = Vec<u8>;
    fn omega_zero(&mut self) -> Vec<u8>;
    fn omega_sum(&mut self, _: &Vec<u8>, _: &Vec<u8>) -> Result<Vec<u8>, Mine>;
    fn prefix(&mut self, _: &String, _: &Vec<u8>) -> Result<Vec<u8>, Mine>;
    fn repeat(&mut self, _: &String) -> Result<Vec<u8>, Mine>;
}
const _: fn(&Mine, &Vec<u8>) -> bool = Mine::absorbs;
const _: &dyn OmegaAlgebra<Value = String, OmegaValue = Vec<u8>, Error = Mine> = &Mine;

implement! { Choices:
    fn choose(&mut self, _: Choice) -> Integer;
}
const _: [&dyn Choices; 2] = [&Mine, &|_: Choice| Integer::ZERO];

implement! { Random:
    fn pick[T: Clone](&mut self, _: &[T]) -> T;
}
functions! { Gen:
    fn below(this: &mut Gen, bound: usize) -> usize;
    fn within(this: &mut Gen, range: RangeInclusive<i64>) -> i64;
    fn one_in(this: &mut Gen, times: usize) -> bool;
    fn several[T](this: &mut Gen, lengths: RangeInclusive<usize>,
        item: impl FnMut(&mut Gen) -> T) -> Vec<T>;
}
