//! Where the parts of a diagram go: Sugiyama's layered method, in pixels.
//!
//! Each arrow has a slot in every layer that it crosses, and its label is one of them. So labels
//! never overlap each other or a node.

use std::collections::HashMap;

use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::diagram::{Diagram, NodeId};

/// Larger drawings are not attempted: nobody could read them.
const MOST_NODES: usize = 150;
const MOST_SLOTS: usize = 4000;

const GAP: Size = Size {
    width: 16.0,
    height: 15.0,
};
const MOST_STARTS: usize = 100;
const ORDERING_SWEEPS: usize = 8;
const PLACING_SWEEPS: usize = 200;

/// The extent of something drawn.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub width: f64,
    pub height: f64,
}

/// The room that a node, a label or a passing arrow takes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    /// Its centre.
    pub x: f64,
    pub y: f64,
    pub size: Size,
    /// More room on its right, for self-loops.
    aside: f64,
    layer: usize,
}

/// The places of all parts of a diagram.
pub(super) struct Layout {
    /// The nodes come first, under their own numbers.
    pub slots: Vec<Slot>,
    /// The slots of each arrow from its source to its target. The second holds the label.
    pub routes: Vec<Vec<usize>>,
    pub size: Size,
    layers: Vec<Vec<usize>>,
    /// For each slot, those that it is joined to in the layers above and below.
    neighbours: Vec<[Vec<usize>; 2]>,
    node_count: usize,
}

impl Layout {
    /// Lays out a diagram whose nodes and labels have the given sizes, unless it is too large.
    /// The size of a self-loop's label includes the loop.
    pub fn of(diagram: &Diagram, nodes: &[Size], labels: &[Size]) -> Option<Layout> {
        let depth = (nodes.len() <= MOST_NODES).then(|| depths(diagram))?;
        let crossed = |from: NodeId, to: NodeId| 2 * depth[from].abs_diff(depth[to]);
        let slot_count: usize = diagram.arrows.iter().map(|a| crossed(a.from, a.to)).sum();
        if slot_count > MOST_SLOTS {
            return None;
        }
        let mut layout = Layout {
            slots: Vec::new(),
            routes: Vec::new(),
            size: Size::default(),
            layers: vec![Vec::new(); 2 * depth.iter().max()? + 1],
            neighbours: Vec::new(),
            node_count: nodes.len(),
        };
        for (size, depth) in nodes.iter().zip(depth) {
            layout.add_slot(*size, 2 * depth);
        }
        for (arrow, label) in diagram.arrows.iter().zip(labels) {
            layout.add_route(arrow.from, *label, arrow.to);
        }
        layout.order();
        layout.place_across();
        layout.place_down();
        Some(layout)
    }

    /// Adds a slot at the end of a layer.
    fn add_slot(&mut self, size: Size, layer: usize) -> usize {
        self.layers[layer].push(self.slots.len());
        self.slots.push(Slot {
            size,
            layer,
            ..Slot::default()
        });
        self.neighbours.push(Default::default());
        self.slots.len() - 1
    }

    /// Threads an arrow through the layers between its ends.
    fn add_route(&mut self, from: NodeId, label: Size, to: NodeId) {
        if from == to {
            self.slots[from].aside += label.width;
            return self.routes.push(Vec::new());
        }
        let [start, end] = [from, to].map(|id| (self.slots[id].layer, id));
        let (top, bottom) = (start.min(end), start.max(end));
        let mut route = vec![top.1];
        for layer in top.0 + 1..bottom.0 {
            let is_first = layer.abs_diff(start.0) == 1;
            route.push(self.add_slot(if is_first { label } else { Size::default() }, layer));
        }
        route.push(bottom.1);
        for (&upper, &lower) in route.iter().tuple_windows() {
            self.neighbours[lower][0].push(upper);
            self.neighbours[upper][1].push(lower);
        }
        if top.1 != from {
            route.reverse();
        }
        self.routes.push(route);
    }

    /// Sorts each layer by where its neighbours are, down and up in turn, and keeps the best.
    /// That soon gets stuck, so it starts again from shuffled layers, more often in a small drawing.
    fn order(&mut self) {
        let mut best = (usize::MAX, Vec::new());
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let starts = (4 * MOST_SLOTS / self.slots.len()).min(MOST_STARTS);
        for sweep in 0..starts * ORDERING_SWEEPS {
            if best.0 == 0 {
                break;
            }
            if sweep > 0 && sweep % ORDERING_SWEEPS == 0 {
                (self.layers.iter_mut())
                    .for_each(|layer| layer.sort_by_cached_key(|_| random.next_u32()));
            }
            let (side, count) = (sweep % 2, self.layers.len());
            for step in 1..count {
                let (layer, fixed) = [(step, step - 1), (count - 1 - step, count - step)][side];
                let (own, other) = (self.positions(layer), self.positions(fixed));
                let centre = |slot: &usize| match &self.neighbours[*slot][side][..] {
                    [] => (1000 * own[slot] + 500) * other.len() / own.len(),
                    joined => {
                        joined.iter().map(|n| 1000 * other[n] + 500).sum::<usize>() / joined.len()
                    }
                };
                self.layers[layer].sort_by_cached_key(centre);
            }
            let crossings = (1..count).map(|layer| self.crossings_above(layer)).sum();
            if crossings < best.0 {
                best = (crossings, self.layers.clone());
            }
        }
        self.layers = best.1;
    }

    /// Where each slot of a layer is, counted from the left.
    fn positions(&self, layer: usize) -> HashMap<usize, usize> {
        self.layers[layer].iter().copied().zip(0..).collect()
    }

    /// How many pairs of arrows cross on their way into a layer.
    fn crossings_above(&self, layer: usize) -> usize {
        let above = self.positions(layer - 1);
        let sources = |slot: &usize| self.neighbours[*slot][0].iter().map(|n| above[n]).sorted();
        let sources = self.layers[layer].iter().flat_map(sources).collect_vec();
        sources
            .iter()
            .array_combinations()
            .filter(|[a, b]| a > b)
            .count()
    }

    /// Lets the arrows pull their slots straight, and then moves all to the left edge.
    fn place_across(&mut self) {
        for _ in 0..PLACING_SWEEPS {
            let layers = 0..self.layers.len();
            layers
                .clone()
                .chain(layers.rev())
                .for_each(|layer| self.settle(layer));
        }
        (0..self.routes.len()).for_each(|route| self.straighten(route));
        let lefts = self.slots.iter().map(|slot| slot.x - slot.size.width / 2.0);
        let shift = GAP.width - lefts.fold(f64::INFINITY, f64::min);
        for slot in &mut self.slots {
            slot.x += shift;
            let right = slot.x + slot.size.width / 2.0 + slot.aside;
            self.size.width = self.size.width.max(right + GAP.width);
        }
    }

    /// Moves a layer's slots as near to their neighbours as they can be without overlap: those
    /// that collide move on as one.
    fn settle(&mut self, layer: usize) {
        let mut offsets = Vec::new();
        let mut packed = 0.0;
        // For each run of touching slots: its length, its weight and its weighted wish.
        let mut runs: Vec<(usize, f64, f64)> = Vec::new();
        for &id in &self.layers[layer] {
            let offset = packed + self.slots[id].size.width / 2.0;
            packed += self.slots[id].size.width + self.slots[id].aside + GAP.width;
            offsets.push(offset);
            let (weight, wish) = self.pull(id);
            let mut run = (1, weight, wish - weight * offset);
            while let Some(left) = runs.pop_if(|left| left.2 / left.1 > run.2 / run.1) {
                run = (left.0 + run.0, left.1 + run.1, left.2 + run.2);
            }
            runs.push(run);
        }
        let shifts = runs
            .iter()
            .flat_map(|run| std::iter::repeat_n(run.2 / run.1, run.0));
        for (id, offset, shift) in itertools::izip!(&self.layers[layer], offsets, shifts) {
            self.slots[*id].x = offset + shift;
        }
    }

    /// Makes a long arrow vertical between its label and its target, if there is room.
    fn straighten(&mut self, route: usize) {
        let [_, _, inner @ .., _] = &self.routes[route][..] else {
            return;
        };
        let (mut least, mut most) = (f64::NEG_INFINITY, f64::INFINITY);
        for slot in inner.iter().map(|id| &self.slots[*id]) {
            for other in self.layers[slot.layer].iter().map(|id| &self.slots[*id]) {
                let apart = (slot.size.width + other.size.width + GAP.width) / 2.0;
                if other.x < slot.x {
                    least = least.max(other.x + other.aside + apart);
                } else if other.x > slot.x {
                    most = most.min(other.x - apart);
                }
            }
        }
        if least <= most && !inner.is_empty() {
            let x = self.slots[inner[inner.len() / 2]].x.clamp(least, most);
            inner.iter().for_each(|id| self.slots[*id].x = x);
        }
    }

    /// How hard a slot's neighbours pull, and that times where to. Long arrows pull hardest along
    /// their length and least at their ends, which keeps them straight and out of the way. A label
    /// stays with its source.
    fn pull(&self, id: usize) -> (f64, f64) {
        let is_node = |slot: usize| slot < self.node_count;
        let is_label = |slot: usize| !is_node(slot) && self.slots[slot].size.width > 0.0;
        let weight = |other: usize| match (
            is_node(id) || is_node(other),
            is_label(id) || is_label(other),
        ) {
            (false, false) => 8.0,
            (true, true) => 2.0,
            (false, true) => 0.5,
            (true, false) => 0.25,
        };
        let pulls = self.neighbours[id]
            .iter()
            .flatten()
            .map(|n| (weight(*n), self.slots[*n].x));
        pulls.fold((0.001, 0.001 * self.slots[id].x), |sum, (w, x)| {
            (sum.0 + w, sum.1 + w * x)
        })
    }

    /// Stacks the layers. An arrow that passes through one takes its whole height.
    fn place_down(&mut self) {
        self.size.height = GAP.height;
        for layer in &self.layers {
            let height = layer
                .iter()
                .map(|id| self.slots[*id].size.height)
                .fold(0.0, f64::max);
            for id in layer {
                let slot = &mut self.slots[*id];
                slot.y = self.size.height + height / 2.0;
                if slot.size.height == 0.0 {
                    slot.size.height = height;
                }
            }
            self.size.height += height + GAP.height;
        }
    }
}

/// The longest way to each node along the arrows that do not close a cycle.
fn depths(diagram: &Diagram) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::new();
    let ids = diagram
        .nodes
        .iter()
        .map(|_| graph.add_node(()))
        .collect_vec();
    graph.extend_with_edges(
        diagram
            .arrows
            .iter()
            .map(|arrow| (ids[arrow.from], ids[arrow.to])),
    );
    let mut search = DfsPostOrder::empty(&graph);
    let mut postorder: Vec<NodeIndex> = Vec::new();
    for id in &ids {
        search.move_to(*id);
        postorder.extend(std::iter::from_fn(|| search.next(&graph)));
    }
    let mut depth: Vec<Option<usize>> = vec![None; ids.len()];
    for id in postorder.into_iter().rev() {
        let above = graph
            .neighbors_undirected(id)
            .filter_map(|other| depth[other.index()]);
        depth[id.index()] = Some(above.max().map_or(0, |deepest| deepest + 1));
    }
    depth.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::super::diagram::Look;
    use super::*;

    /// Lays out the graph with the given arrows, with the same size for every part.
    fn lay_out(count: usize, arrows: impl Iterator<Item = (usize, usize)>) -> Option<Layout> {
        let mut diagram = Diagram::new("test");
        (0..count).for_each(|_| _ = diagram.node("", Look::Round));
        arrows.for_each(|(from, to)| diagram.arrow(from, "", to));
        let size = Size {
            width: 50.0,
            height: 20.0,
        };
        Layout::of(
            &diagram,
            &vec![size; count],
            &vec![size; diagram.arrows.len()],
        )
    }

    #[test]
    fn nothing_overlaps_even_in_a_complete_graph() {
        let layout = lay_out(6, (0..6).cartesian_product(0..6)).unwrap();
        for [a, b] in layout.slots.iter().array_combinations() {
            let beside = 2.0 * (a.x - b.x).abs() >= a.size.width + b.size.width;
            assert!(beside || 2.0 * (a.y - b.y).abs() >= a.size.height + b.size.height);
        }
        assert!(
            layout
                .slots
                .iter()
                .all(|slot| 0.0 < slot.x && slot.x < layout.size.width)
        );
    }

    #[test]
    fn an_oversized_graph_is_declined() {
        assert!(lay_out(MOST_NODES + 1, std::iter::empty()).is_none());
        assert!(lay_out(40, (0..40).cartesian_product(0..40)).is_none());
    }
}
