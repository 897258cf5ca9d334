use proptest::prelude::*;

use super::*;
use crate::simd::levels;

/// A term with random values, maps and start, whose people have up to `most` rows in each candidate.
struct Problem {
    slots: Vec<i32>,
    people: usize,
    candidates: usize,
    /// The values and the map of the left side, those of the right side, and the start.
    matrices: [(Vec<f64>, usize, usize); 5],
}

impl Problem {
    fn new(people: usize, candidates: usize, most: usize, sizes: [usize; 2], seed: u64) -> Self {
        let mut stream = Stream::new(seed, 1);
        let slots = (0..(people * candidates) as i32).rev();
        let slots: Vec<i32> = slots
            .flat_map(|slot| vec![slot; 1 + stream.below(most)])
            .collect();
        let (rows, [left, right]) = (slots.len(), sizes);
        let shapes = [(rows, 3), (3, left), (rows, 5), (5, right), (left, right)];
        let random = |(rows, columns)| {
            let values = (0..rows * columns).map(|_| stream.normal());
            (values.collect(), rows, columns)
        };
        Self {
            slots,
            people,
            candidates,
            matrices: shapes.map(random),
        }
    }

    fn term(&self) -> Term<'_> {
        let [a, b, c, d, start] = (self.matrices.each_ref())
            .map(|(values, rows, columns)| Matrix::new(values, *rows, *columns).unwrap());
        Term {
            left: Side { values: a, map: b },
            right: Side { values: c, map: d },
            start,
        }
    }

    fn choose(&self, level: Arch) -> Result<Vec<usize>> {
        let pool = Pool {
            slots: &self.slots,
            people: self.people,
            candidates: self.candidates,
        };
        choose(&[self.term()], pool, 1, level, &Work::default())
    }

    /// The slow twin of the term, over the rows of the slots that are `counted`, with or without its `start`.
    fn squares(&self, counted: impl Fn(usize) -> bool, start: f64) -> f64 {
        let term = self.term();
        let entry = |side: Side<'_>, row, column| -> f64 {
            let product = |i| f64::from(side.values.at(row, i) * side.map.at(i, column));
            (0..side.map.rows).map(product).sum()
        };
        let total = |cell: usize| {
            let (i, j) = (cell % term.start.rows, cell / term.start.rows);
            let rows = (0..self.slots.len()).filter(|&row| counted(self.slots[row] as usize));
            let products = rows.map(|row| entry(term.left, row, i) * entry(term.right, row, j));
            start * f64::from(term.start.at(i, j)) + products.sum::<f64>()
        };
        (0..term.start.values.len())
            .map(|cell| total(cell).powi(2))
            .sum()
    }

    fn oddity(&self, chosen: &[usize]) -> f64 {
        let slots = 0..self.people * self.candidates;
        let own: Vec<f64> = slots
            .map(|own| self.squares(|slot| slot == own, 0.0))
            .collect();
        let all = oddities(&own, self.candidates);
        all.chunks(self.candidates)
            .zip(chosen)
            .map(|(own, &c)| own[c])
            .sum()
    }

    fn energy(&self, chosen: &[usize]) -> f64 {
        let is_chosen = |slot| chosen[slot / self.candidates] == slot % self.candidates;
        self.squares(is_chosen, 1.0) + self.oddity(chosen).powi(2)
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(16))]

    #[test]
    fn no_single_change_lowers_the_energy(
        people in 1..6usize, most in 1..4usize, left in 1..4usize, right in 1..20usize, seed: u64
    ) {
        let problem = Problem::new(people, 3, most, [left, right], seed);
        let chosen = problem.choose(Arch::new()).unwrap();
        for change in 0..people * 3 {
            let mut other = chosen.clone();
            other[change / 3] = change % 3;
            prop_assert!(problem.energy(&chosen) <= problem.energy(&other) * 1.001 + 1e-3);
        }
    }
}

#[test]
fn the_sums_come_near_0_in_the_same_way_on_every_processor() {
    let problem = Problem::new(200, 6, 2, [3, 5], 7);
    let chosen = problem.choose(Arch::new()).unwrap();
    assert!(problem.energy(&chosen) < problem.energy(&[0; 200]) / 100.0);
    for level in levels() {
        assert_eq!(problem.choose(level).unwrap(), chosen);
    }
}

#[test]
fn malformed_input_is_an_error() {
    assert!(Matrix::new(&[1.0, f64::NAN], 2, 1).is_err());
    assert!(Matrix::new(&[1.0], 2, 1).is_err());
    let mut problem = Problem::new(2, 2, 1, [1, 1], 1);
    problem.slots[0] = 4;
    assert!(problem.choose(Arch::new()).is_err());
    problem.slots = vec![0; 5];
    assert!(problem.choose(Arch::new()).is_err());
}
