//! Sparse rows with integer coefficients, and pivoting.

use crate::algebra::Int;
use crate::budget::count_ticks;

pub type Column = usize;
pub type Entries = Vec<(u32, Int)>;

/// `den · basic = Σ coefficient · column`, with a positive `den` and columns in ascending order.
#[derive(Default)]
pub struct TableauRow {
    pub den: Int,
    pub entries: Entries,
}

impl TableauRow {
    pub fn coefficient(&self, column: Column) -> Option<&Int> {
        self.entries.binary_search_by_key(&(column as u32), |entry| entry.0).ok().map(|i| &self.entries[i].1)
    }

    fn normalize(&mut self) {
        if self.den.is_one() {
            return;
        }
        let common = Int::gcd_of([&self.den].into_iter().chain(self.entries.iter().map(|entry| &entry.1)));
        if !common.is_one() {
            count_ticks(2 * self.entries.len());
            self.den = self.den.div_floor(&common);
            self.entries.iter_mut().for_each(|entry| entry.1 = entry.1.div_floor(&common));
        }
    }
}

#[derive(Default)]
pub struct Tableau {
    /// Indexed by the basic column.
    rows: Vec<Option<TableauRow>>,
    /// The basic columns whose rows hold a column. Stale and repeated entries are swept out on use.
    users: Vec<Vec<u32>>,
    user_counts: Vec<u32>,
    swept_at: Vec<u64>,
    sweeps: u64,
    spare: Entries,
}

impl Tableau {
    pub fn add_column(&mut self) {
        self.rows.push(None);
        self.users.push(Vec::new());
        self.user_counts.push(0);
        self.swept_at.push(0);
    }

    #[inline]
    pub fn row(&self, basic: Column) -> Option<&TableauRow> {
        self.rows[basic].as_ref()
    }

    pub fn user_count(&self, column: Column) -> u32 {
        self.user_counts[column]
    }

    /// The basic columns that depend on this one.
    pub fn users(&mut self, column: Column) -> Vec<u32> {
        self.sweep(column);
        self.users[column].clone()
    }

    fn sweep(&mut self, column: Column) {
        if self.users[column].len() == self.user_counts[column] as usize {
            return;
        }
        count_ticks(2 * self.users[column].len());
        self.sweeps += 1;
        self.users[column].retain(|&basic| {
            std::mem::replace(&mut self.swept_at[basic as usize], self.sweeps) != self.sweeps
                && self.rows[basic as usize].as_ref().is_some_and(|row| row.coefficient(column).is_some())
        });
    }

    fn register(&mut self, column: u32, basic: Column) {
        self.users[column as usize].push(basic as u32);
        self.user_counts[column as usize] += 1;
    }

    fn insert(&mut self, basic: Column, row: TableauRow) {
        count_ticks(row.entries.len());
        let crowded: Vec<u32> = row.entries.iter().map(|entry| entry.0).collect();
        crowded.iter().for_each(|&column| self.register(column, basic));
        self.rows[basic] = Some(row);
        for column in crowded.into_iter().map(|column| column as usize) {
            if self.users[column].len() > 32 + 4 * self.user_counts[column] as usize {
                self.sweep(column);
            }
        }
    }

    pub fn remove(&mut self, basic: Column) -> TableauRow {
        let row = self.rows[basic].take().unwrap_or_default();
        row.entries.iter().for_each(|entry| self.user_counts[entry.0 as usize] -= 1);
        row
    }

    /// Gives `basic` the row that says `basic = Σ coefficient · column`.
    pub fn define(&mut self, basic: Column, sum: &Entries) {
        let rows = || sum.iter().filter_map(|entry| self.row(entry.0 as usize));
        let den = rows().fold(Int::ONE, |den, row| den.lcm(&row.den));
        let mut entries = Entries::new();
        for (column, coefficient) in sum {
            match self.row(*column as usize) {
                None => entries.push((*column, coefficient * &den)),
                Some(row) => {
                    let scale = coefficient * &den.div_floor(&row.den);
                    entries.extend(row.entries.iter().map(|(column, c)| (*column, c * &scale)));
                }
            }
        }
        count_ticks(4 * entries.len());
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, kept| {
            if later.0 == kept.0 {
                kept.1 += &later.1;
            }
            later.0 == kept.0
        });
        entries.retain(|entry| !entry.1.is_zero());
        let mut row = TableauRow { den, entries };
        row.normalize();
        self.insert(basic, row);
    }

    /// Makes `entering` basic in place of `leaving`. `others` are the other users of `entering`.
    pub fn pivot(&mut self, leaving: Column, entering: Column, others: &[u32]) {
        let TableauRow { den, mut entries } = self.remove(leaving);
        let (_, pivot) = entries.remove(entries.partition_point(|entry| (entry.0 as usize) < entering));
        entries.insert(entries.partition_point(|entry| (entry.0 as usize) < leaving), (leaving as u32, -&den));
        if pivot.sign() > 0 {
            entries.iter_mut().for_each(|entry| entry.1 = -&entry.1);
        }
        let solved = TableauRow { den: pivot.abs(), entries };
        others.iter().for_each(|&basic| self.eliminate(basic as usize, entering, &solved));
        self.users[entering].clear();
        self.insert(entering, solved);
    }

    /// Replaces `column` by `solved` in one row.
    fn eliminate(&mut self, basic: Column, column: Column, solved: &TableauRow) {
        let Some(mut row) = self.rows[basic].take() else { return };
        count_ticks(4 + row.entries.len() / 2 + solved.entries.len());
        let (_, factor) = row.entries.remove(row.entries.partition_point(|entry| (entry.0 as usize) < column));
        self.user_counts[column] -= 1;
        let common = factor.gcd(&solved.den);
        let (own_scale, factor) = (solved.den.div_floor(&common), factor.div_floor(&common));
        if !own_scale.is_one() {
            row.entries.iter_mut().for_each(|entry| entry.1 *= &own_scale);
            row.den *= &own_scale;
        }
        let mut merged = std::mem::take(&mut self.spare);
        merged.reserve(row.entries.len() + solved.entries.len());
        let mut own = row.entries.drain(..).peekable();
        for (column, coefficient) in &solved.entries {
            while let Some(entry) = own.next_if(|entry| entry.0 < *column) {
                merged.push(entry);
            }
            let mut sum = coefficient * &factor;
            match own.next_if(|entry| entry.0 == *column) {
                Some(entry) => sum += &entry.1,
                None => self.register(*column, basic),
            }
            if sum.is_zero() { self.user_counts[*column as usize] -= 1 } else { merged.push((*column, sum)) }
        }
        merged.extend(own);
        self.spare = std::mem::replace(&mut row.entries, merged);
        row.normalize();
        self.rows[basic] = Some(row);
    }
}
