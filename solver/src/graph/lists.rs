//! Many short lists of indices in one allocation: the adjacency of every graph in the solver.

use std::ops::{Index, Range};

/// List `i` is `items[ends[i]..ends[i + 1]]`.
#[derive(Clone, Debug)]
pub(crate) struct Lists {
    ends: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut ends = Vec::with_capacity(lists + 1);
        ends.push(0);
        Self { ends, items: Vec::with_capacity(items) }
    }

    /// Groups `(list, item)` pairs into `count` lists, each in the order that its pairs came.
    pub fn group(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut ends = vec![0u32; count + 2];
        pairs.clone().for_each(|(list, _)| ends[list as usize + 2] += 1);
        for i in 2..ends.len() {
            ends[i] += ends[i - 1];
        }
        let mut items = vec![0; ends[count + 1] as usize];
        pairs.for_each(|(list, item)| {
            let next = &mut ends[list as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        ends.pop();
        Self { ends, items }
    }

    /// Adds an item to the list that is being built.
    pub fn push(&mut self, item: u32) {
        self.items.push(item);
    }

    /// Ends the list that is being built.
    pub fn close(&mut self) {
        self.ends.push(self.items.len() as u32);
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.ends.len() - 1
    }

    /// The number of items in all lists.
    pub fn total(&self) -> usize {
        self.items.len()
    }

    /// The items of list `i`, ready to index with.
    #[inline]
    pub fn of(&self, i: usize) -> impl DoubleEndedIterator<Item = usize> + Clone + '_ {
        self[i].iter().map(|&item| item as usize)
    }

    /// Where list `i` stands among the items of all lists.
    #[inline]
    pub fn span(&self, i: usize) -> Range<usize> {
        self.ends[i] as usize..self.ends[i + 1] as usize
    }

    /// The same graph with its edges turned round. Each list comes out ascending.
    pub fn reversed(&self) -> Self {
        let pairs = (0..self.len()).flat_map(|i| self[i].iter().map(move |&item| (item, i as u32)));
        Self::group(self.len(), pairs)
    }
}

impl Index<usize> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, i: usize) -> &[u32] {
        &self.items[self.span(i)]
    }
}
