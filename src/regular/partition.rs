//! The coarsest partition of a graph in which the nodes of a block have their children in the same
//! blocks, in O(m log n) (Hopcroft, "An n log n algorithm for minimizing states in a finite automaton").
//!
//! No choice depends on how the nodes are numbered, so isomorphic graphs get the same block numbers.

/// `target` is the child of `source` at `position`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub source: u32,
    pub position: u32,
    pub target: u32,
}

/// Its nodes are `members[start..end]`, the marked ones first.
#[derive(Clone, Copy, Default)]
struct Block {
    start: u32,
    end: u32,
    marked: u32,
}

struct Partition {
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    members: Vec<u32>,
    place: Vec<u32>,
}

/// Lists indices by their keys, which are below `count`. Also gives where each key starts, and the end.
fn group(keys: impl ExactSizeIterator<Item = u32> + Clone, count: usize) -> (Vec<u32>, Vec<u32>) {
    let mut starts = vec![0; count + 2];
    keys.clone().for_each(|key| starts[key as usize + 2] += 1);
    (2..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
    let mut grouped = vec![0; keys.len()];
    for (index, key) in (0..).zip(keys) {
        grouped[starts[key as usize + 1] as usize] = index;
        starts[key as usize + 1] += 1;
    }
    starts.pop();
    (grouped, starts)
}

/// Refines `block_of`, which uses each number below `count`. Gives the new blocks and their count.
pub(super) fn refine(block_of: Vec<u32>, count: usize, edges: &[Edge]) -> (Vec<u32>, usize) {
    let size = block_of.len();
    if count == size {
        return (block_of, count);
    }
    let (members, starts) = group(block_of.iter().copied(), count);
    let blocks = starts.windows(2).map(|ends| Block { start: ends[0], end: ends[1], marked: 0 }).collect();
    let mut place = vec![0; size];
    (0..).zip(&members).for_each(|(at, &node)| place[node as usize] = at);
    let mut partition = Partition { block_of, blocks, members, place };
    let (incoming, first_incoming) = group(edges.iter().map(|edge| edge.target), size);

    let width = edges.iter().map(|edge| edge.position as usize + 1).max().unwrap_or(0);
    let mut sources: Vec<Vec<u32>> = vec![Vec::new(); width];
    let (mut positions, mut touched) = (Vec::new(), Vec::new());
    let mut splitters: Vec<u32> = (0..count as u32).collect();
    while partition.blocks.len() < size
        && let Some(splitter) = splitters.pop()
    {
        let Block { start, end, .. } = partition.blocks[splitter as usize];
        for &node in &partition.members[start as usize..end as usize] {
            for &edge in &incoming[first_incoming[node as usize] as usize..first_incoming[node as usize + 1] as usize] {
                let Edge { source, position, .. } = edges[edge as usize];
                if sources[position as usize].is_empty() {
                    positions.push(position);
                }
                sources[position as usize].push(source);
            }
        }
        positions.sort_unstable();
        for position in positions.drain(..) {
            touched.extend(sources[position as usize].drain(..).filter_map(|node| partition.mark(node)));
            touched.sort_unstable();
            splitters.extend(touched.drain(..).filter_map(|block| partition.split(block)));
        }
    }
    (partition.block_of, partition.blocks.len())
}

impl Partition {
    /// Gives the node's block if this is its first mark.
    fn mark(&mut self, node: u32) -> Option<u32> {
        let number = self.block_of[node as usize];
        let block = &mut self.blocks[number as usize];
        let (from, to) = (self.place[node as usize], block.start + block.marked);
        self.members.swap(from as usize, to as usize);
        self.place[self.members[from as usize] as usize] = from;
        self.place[node as usize] = to;
        block.marked += 1;
        (block.marked == 1).then_some(number)
    }

    /// Parts the marked nodes from the others. The smaller part is the new block.
    fn split(&mut self, number: u32) -> Option<u32> {
        let block = &mut self.blocks[number as usize];
        let middle = block.start + std::mem::take(&mut block.marked);
        let (start, end) = if middle == block.end {
            return None;
        } else if middle - block.start <= block.end - middle {
            (std::mem::replace(&mut block.start, middle), middle)
        } else {
            (middle, std::mem::replace(&mut block.end, middle))
        };
        let new = self.blocks.len() as u32;
        self.blocks.push(Block { start, end, marked: 0 });
        self.members[start as usize..end as usize].iter().for_each(|&node| self.block_of[node as usize] = new);
        Some(new)
    }
}
