//! Splitting a problem into parts that share no symbol.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Either, Itertools};

use petgraph::unionfind::UnionFind;

use super::{Formula, Symbol};

/// The finest partition of `items` in which items that share a symbol stay together.
/// Groups and their members keep the given order.
pub(crate) fn components<T, S: IntoIterator<Item = Symbol>>(
    items: Vec<T>,
    symbols: impl Fn(&T) -> S,
) -> Vec<Vec<T>> {
    let mut groups = UnionFind::new(items.len());
    let mut first_user = BTreeMap::new();
    for (index, item) in items.iter().enumerate() {
        for symbol in symbols(item) {
            groups.union(index, *first_user.entry(symbol).or_insert(index));
        }
    }
    let mut position = BTreeMap::new();
    let mut result: Vec<Vec<T>> = Vec::new();
    for (index, item) in items.into_iter().enumerate() {
        let position = *position
            .entry(groups.find_mut(index))
            .or_insert(result.len());
        result.resize_with(result.len().max(position + 1), Vec::new);
        result[position].push(item);
    }
    result
}

/// Splits the conjuncts of a formula and some items into groups that share no symbol, and gives
/// the groups that have an item.
pub(crate) fn factors<T>(
    formula: &Formula,
    items: impl IntoIterator<Item = T>,
    symbols: impl Fn(&T) -> BTreeSet<Symbol>,
) -> Vec<(Formula, Vec<T>)> {
    let conjuncts = formula.conjuncts().iter().cloned().map(Either::Left);
    let both = conjuncts
        .chain(items.into_iter().map(Either::Right))
        .collect();
    components(both, |either| {
        either.as_ref().either(Formula::symbols, &symbols)
    })
    .into_iter()
    .map(|group| {
        group
            .into_iter()
            .partition_map::<Vec<_>, Vec<_>, _, _, _>(|either| either)
    })
    .filter(|(_, items)| !items.is_empty())
    .map(|(conjuncts, items)| (Formula::all(conjuncts), items))
    .collect()
}
