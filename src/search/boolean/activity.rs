//! Variables in a binary heap by how recently they took part in conflicts.

use super::BoolVar;
use crate::budget::count_ticks;

/// At each conflict, the earlier ones keep this share of their weight.
const ACTIVITY_DECAY: f64 = 0.95;
const ABSENT: usize = usize::MAX;

#[derive(Default)]
pub struct Activity {
    scores: Vec<f64>,
    is_decidable: Vec<bool>,
    places: Vec<usize>,
    heap: Vec<BoolVar>,
    /// The weight of a bump, less one.
    extra_weight: f64,
}

impl Activity {
    pub(super) fn push(&mut self, is_decidable: bool) -> BoolVar {
        self.scores.push(0.0);
        self.is_decidable.push(is_decidable);
        self.places.push(ABSENT);
        self.insert(self.scores.len() - 1);
        self.scores.len() - 1
    }

    pub fn score(&self, var: BoolVar) -> f64 {
        self.scores[var]
    }

    pub fn bump(&mut self, var: BoolVar, share: f64) {
        self.scores[var] += share * (1.0 + self.extra_weight);
        if self.places[var] != ABSENT {
            self.sift_up(self.places[var], var);
        }
    }

    pub(super) fn decay(&mut self) {
        self.extra_weight = (1.0 + self.extra_weight) / ACTIVITY_DECAY - 1.0;
        if self.extra_weight > 1e100 {
            self.scores.iter_mut().for_each(|score| *score /= self.extra_weight);
            self.extra_weight = 0.0;
        }
    }

    pub(super) fn insert(&mut self, var: BoolVar) {
        if self.is_decidable[var] && self.places[var] == ABSENT {
            self.heap.push(var);
            self.sift_up(self.heap.len() - 1, var);
        }
    }

    pub(super) fn peek(&self) -> Option<BoolVar> {
        self.heap.first().copied()
    }

    pub(super) fn pop(&mut self) {
        count_ticks(6);
        self.places[self.heap.swap_remove(0)] = ABSENT;
        let Some(var) = self.peek() else { return };
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let child =
                left + usize::from(self.heap.get(left + 1).is_some_and(|&right| self.precedes(right, self.heap[left])));
            if !self.precedes(self.heap[child], var) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, var);
    }

    fn precedes(&self, a: BoolVar, b: BoolVar) -> bool {
        self.scores[a] > self.scores[b] || (self.scores[a] == self.scores[b] && a < b)
    }

    fn put(&mut self, place: usize, var: BoolVar) {
        self.heap[place] = var;
        self.places[var] = place;
    }

    fn sift_up(&mut self, mut place: usize, var: BoolVar) {
        while place > 0 && self.precedes(var, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, var);
    }
}
