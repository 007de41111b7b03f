//! The double description method: all the linear constraints that a growing set of vectors meets.

use fixedbitset::FixedBitSet;

use crate::Integer;
use crate::arithmetic::logic::gcd;

pub(super) type Vector = Vec<Integer>;

/// The cone that some vectors generate, kept as equations and facets.
pub(super) struct Cone {
    /// `c · v = 0` for every generator `v`.
    equations: Vec<Vector>,
    facets: Vec<Facet>,
    generators: usize,
}

/// `normal · v ≥ 0` for every generator `v`, with equality for those that it `touches`.
struct Facet {
    normal: Vector,
    touches: FixedBitSet,
}

fn dot(left: &[Integer], right: &[Integer]) -> Integer {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// The least multiple of `target` plus a multiple of `pivot` that is orthogonal to `generator`.
/// The pivot must be positive on the generator.
fn cancel(target: &[Integer], pivot: &[Integer], generator: &[Integer]) -> Vector {
    let (scale, excess) = (dot(pivot, generator), dot(target, generator));
    let vector: Vector = target
        .iter()
        .zip(pivot)
        .map(|(t, p)| t * &scale - p * &excess)
        .collect();
    let divisor = gcd(&vector);
    vector.into_iter().map(|entry| entry / &divisor).collect()
}

impl Cone {
    /// The cone that holds only the origin.
    pub fn origin(dimension: usize) -> Cone {
        let unit = |axis| {
            (0..dimension)
                .map(|index| Integer::from(index == axis))
                .collect()
        };
        Cone {
            equations: (0..dimension).map(unit).collect(),
            facets: Vec::new(),
            generators: 0,
        }
    }

    pub fn equations(&self) -> &[Vector] {
        &self.equations
    }

    pub fn facets(&self) -> impl Iterator<Item = &Vector> {
        self.facets.iter().map(|facet| &facet.normal)
    }

    /// Grows the cone to hold the vector.
    pub fn add(&mut self, generator: &[Integer]) {
        match self
            .equations
            .iter()
            .position(|equation| !dot(equation, generator).is_zero())
        {
            Some(broken) => self.gain_dimension(broken, generator),
            None => self.replace_violated_facets(generator),
        }
        for facet in &mut self.facets {
            facet.touches.grow(self.generators + 1);
            facet
                .touches
                .set(self.generators, dot(&facet.normal, generator).is_zero());
        }
        self.generators += 1;
    }

    /// The broken equation becomes a facet, and mends the other constraints.
    fn gain_dimension(&mut self, broken: usize, generator: &[Integer]) {
        let equation = self.equations.remove(broken);
        let sign = dot(&equation, generator).signum();
        let normal: Vector = equation.into_iter().map(|entry| entry * &sign).collect();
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
    fn replace_violated_facets(&mut self, generator: &[Integer]) {
        let side = |sign: Integer| -> Vec<&Facet> {
            self.facets
                .iter()
                .filter(|facet| dot(&facet.normal, generator).signum() == sign)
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
            .retain(|facet| dot(&facet.normal, generator) >= Integer::ZERO);
        self.facets.extend(new);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cone_over_a_square_has_four_facets() {
        let mut cone = Cone::origin(3);
        for point in [[1, 0, 0], [1, 1, 1], [1, 2, 0], [1, 0, 2], [1, 2, 2]] {
            cone.add(&point.map(Integer::from));
        }
        let mut facets: Vec<_> = cone.facets().cloned().collect();
        facets.sort();
        let expected = [[0, 0, 1], [0, 1, 0], [2, -1, 0], [2, 0, -1]];
        assert_eq!(
            facets,
            expected.map(|normal| normal.map(Integer::from).to_vec())
        );
        assert!(cone.equations().is_empty());
    }
}
