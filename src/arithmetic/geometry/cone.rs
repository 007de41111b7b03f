//! The double description method: all the linear constraints that a growing set of vectors meets.

use fixedbitset::FixedBitSet;

use crate::Integer;
use crate::arithmetic::logic::{Model, Symbol, Term};

/// The cone that some vectors generate, kept as equations and facets. A vector is a model over the
/// axes and a constraint is a linear term over them, so one that has few axes takes little room.
pub(super) struct Cone {
    /// `c · v = 0` for every generator `v`.
    equations: Vec<Term>,
    facets: Vec<Facet>,
    generators: usize,
}

/// `normal · v ≥ 0` for every generator `v`, with equality for those that it `touches`.
struct Facet {
    normal: Term,
    touches: FixedBitSet,
}

/// The least multiple of `target` plus a multiple of `pivot` that is orthogonal to `generator`.
/// The pivot must be positive on the generator.
fn cancel(target: &Term, pivot: &Term, generator: &Model) -> Term {
    let (scale, excess) = (generator.slope(pivot), generator.slope(target));
    let form = target.clone() * &scale - pivot.clone() * &excess;
    let divisor = form.content();
    form.map(|entry| entry / &divisor)
}

impl Cone {
    /// The cone that holds only the origin.
    pub fn origin(axes: impl Iterator<Item = Symbol>) -> Cone {
        Cone {
            equations: axes.map(Term::from).collect(),
            facets: Vec::new(),
            generators: 0,
        }
    }

    pub fn equations(&self) -> &[Term] {
        &self.equations
    }

    pub fn facets(&self) -> impl Iterator<Item = &Term> {
        self.facets.iter().map(|facet| &facet.normal)
    }

    /// Grows the cone to hold the vector.
    pub fn add(&mut self, generator: &Model) {
        match self
            .equations
            .iter()
            .position(|equation| !generator.slope(equation).is_zero())
        {
            Some(broken) => self.gain_dimension(broken, generator),
            None => self.replace_violated_facets(generator),
        }
        for facet in &mut self.facets {
            facet.touches.grow(self.generators + 1);
            facet
                .touches
                .set(self.generators, generator.slope(&facet.normal).is_zero());
        }
        self.generators += 1;
    }

    /// The broken equation becomes a facet, and mends the other constraints.
    fn gain_dimension(&mut self, broken: usize, generator: &Model) {
        let equation = self.equations.remove(broken);
        let sign = generator.slope(&equation).signum();
        let normal = equation * &sign;
        let facets = self.facets.iter_mut().map(|facet| &mut facet.normal);
        for constraint in self.equations.iter_mut().chain(facets) {
            *constraint = cancel(constraint, &normal, generator);
        }
        self.facets.push(Facet {
            normal,
            touches: (0..self.generators).collect(),
        });
    }

    /// A violated facet and a strictly satisfied neighbour give a new facet through the generator.
    fn replace_violated_facets(&mut self, generator: &Model) {
        let side = |sign: Integer| -> Vec<&Facet> {
            self.facets
                .iter()
                .filter(|facet| generator.slope(&facet.normal).signum() == sign)
                .collect()
        };
        let mut new = Vec::new();
        for (violated, satisfied) in
            itertools::iproduct!(side(Integer::NEG_ONE), side(Integer::ONE))
        {
            let touches = &violated.touches & &satisfied.touches;
            // Neighbours are the only two facets through what both touch.
            let mut through = self
                .facets
                .iter()
                .filter(|facet| touches.is_subset(&facet.touches));
            if through.nth(2).is_none() {
                new.push(Facet {
                    normal: cancel(&violated.normal, &satisfied.normal, generator),
                    touches,
                });
            }
        }
        self.facets
            .retain(|facet| generator.slope(&facet.normal) >= Integer::ZERO);
        self.facets.extend(new);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::logic::Variable;

    #[test]
    fn the_cone_over_a_square_has_four_facets() {
        let axes = [0, 1, 2].map(|index| Symbol::Current(Variable::new(index)));
        let entries = |vector: [i32; 3]| axes.into_iter().zip(vector.map(Integer::from));
        let mut cone = Cone::origin(axes.into_iter());
        for point in [[1, 0, 0], [1, 1, 1], [1, 2, 0], [1, 0, 2], [1, 2, 2]] {
            cone.add(&entries(point).collect());
        }
        let mut facets: Vec<_> = cone.facets().cloned().collect();
        facets.sort();
        let expected = [[2, -1, 0], [2, 0, -1], [0, 1, 0], [0, 0, 1]];
        assert_eq!(
            facets,
            expected.map(|normal| Term::new(entries(normal), Integer::ZERO))
        );
        assert!(cone.equations().is_empty());
    }
}
