//! The least solution of the equations that a cycle of weights makes.

use std::cmp::Ordering;

use super::{Lists, Magnitude, narrow};
use crate::Limits;
use crate::limits::Stop;

/// A loop whose weight is this close to 1 is 1, but for rounding.
const ROUNDING: f64 = 1e-12;
/// Where the solution is a double root, rounding ends Newton's method once its steps are this small.
const AT_DOUBLE_ROOT: f64 = 1e-6;
/// Each of Newton's steps gains at least a bit near the solution.
const MOST_STEPS: usize = 300;

/// Adds to the unknown `row` a weight times up to two unknowns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) row: usize,
    pub(crate) weight: Magnitude,
    pub(crate) unknowns: [Option<usize>; 2],
}

impl Term {
    /// A weight times two parts. `place` gives the number of an unknown part, and `value` the rest.
    pub(crate) fn new<P: Copy>(
        row: usize,
        weight: Magnitude,
        parts: [P; 2],
        place: impl Fn(P) -> Option<usize>,
        value: impl Fn(P) -> Magnitude,
    ) -> Term {
        let unknowns = parts.map(place);
        let known = parts.into_iter().zip(unknowns).filter(|it| it.1.is_none());
        Term { row, weight: known.fold(weight, |product, it| product * value(it.0)), unknowns }
    }
}

/// Solves `x = constants + terms(x)` by Newton's method, which takes one step unless a term has
/// two unknowns. An unknown whose sum diverges is infinite.
pub(crate) fn solve(
    constants: Vec<Magnitude>,
    terms: &[Term],
    limits: &Limits,
) -> Result<Vec<Magnitude>, Stop> {
    let size = constants.len();
    let mut solution = vec![Magnitude::ZERO; size];
    let mut residual = constants;
    for term in terms.iter().filter(|term| term.unknowns == [None; 2]) {
        residual[term.row] += term.weight;
    }
    if terms.iter().all(|term| term.unknowns == [None; 2]) {
        return Ok(residual.into_iter().map(Magnitude::normal).collect());
    }
    let mut last_change = 1.0;
    for _ in 0..MOST_STEPS {
        let mut slopes = Vec::with_capacity(terms.len());
        for &Term { row, weight, unknowns: [a, b] } in terms {
            for (unknown, other) in [(a, b), (b, a)] {
                let Some(unknown) = unknown else { continue };
                let slope = other.map_or(weight, |other| weight * solution[other]);
                slopes.push(Slope { row, unknown, slope });
            }
        }
        let step = solve_linear(&slopes, residual, limits, add_product)?;
        if terms.iter().all(|term| term.unknowns.contains(&None)) {
            return Ok(step);
        }
        let mut pairs = step.iter().zip(&solution);
        if last_change < AT_DOUBLE_ROOT && pairs.any(|(d, x)| d.is_infinite() && !x.is_infinite()) {
            break;
        }
        last_change = 0.0;
        for (x, &delta) in
            solution.iter_mut().zip(&step).filter(|(x, d)| !x.is_infinite() && !d.is_zero())
        {
            *x = (*x + delta).normal();
            last_change =
                f64::max(last_change, if delta.is_infinite() { 1.0 } else { delta.ratio(*x) });
        }
        // What the step left over is exactly its products, so nothing is subtracted.
        residual = vec![Magnitude::ZERO; size];
        for term in terms {
            if let [Some(a), Some(b)] = term.unknowns {
                residual[term.row] += term.weight * step[a] * step[b];
            }
        }
        if last_change < f64::EPSILON || residual.iter().all(|rest| rest.is_zero()) {
            break;
        }
    }
    Ok(solution)
}

fn add_product(sum: &mut Magnitude, factor: Magnitude, other: &Magnitude) -> Result<(), Stop> {
    *sum = (*sum + factor * *other).normal();
    Ok(())
}

/// Adds to the unknown `row` a multiple of one unknown.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slope {
    pub(crate) row: usize,
    pub(crate) unknown: usize,
    pub(crate) slope: Magnitude,
}

/// Each equation's unknowns, with their coefficients.
type Rows = Lists<(usize, Magnitude)>;

/// The equation that is being worked on.
struct Row {
    /// By unknown.
    coefficients: Vec<Magnitude>,
    /// The unknowns that it has, as bits.
    present: Vec<u64>,
    /// No word before this one has a bit.
    first_word: usize,
}

impl Row {
    #[inline(always)]
    fn add(&mut self, unknown: usize, coefficient: Magnitude) {
        self.coefficients[unknown] += coefficient;
        self.present[unknown / 64] |= 1 << (unknown % 64);
        self.first_word = self.first_word.min(unknown / 64);
    }

    /// Takes out the lowest unknown.
    #[inline(always)]
    fn pop(&mut self) -> Option<(usize, Magnitude)> {
        self.first_word +=
            self.present[self.first_word..].iter().take_while(|&&it| it == 0).count();
        let word = self.present.get_mut(self.first_word)?;
        let unknown = self.first_word * 64 + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some((
            unknown,
            std::mem::replace(&mut self.coefficients[unknown], Magnitude::ZERO).normal(),
        ))
    }
}

/// Solves `x = constants + slopes * x`, as an [`Elimination`] does.
pub(crate) fn solve_linear<C: Default>(
    slopes: &[Slope],
    constants: Vec<C>,
    limits: &Limits,
    add_product: impl FnMut(&mut C, Magnitude, &C) -> Result<(), Stop>,
) -> Result<Vec<C>, Stop> {
    Elimination::new(constants.len(), slopes, limits)?.solve(constants, add_product)
}

/// The steps of a sparse elimination, which solve `x = constants + slopes * x` for any constants.
#[derive(Debug)]
pub(crate) struct Elimination {
    /// The unknowns, in the order of their turns. The rest goes by turn.
    order: Vec<usize>,
    /// The multiples of earlier equations that are added to one.
    earlier: Rows,
    /// The weight of going round an unknown's own loop any number of times.
    rounds: Vec<Magnitude>,
    /// The unknowns that are then left, whose turns are all after its own.
    later: Rows,
}

impl Elimination {
    pub(crate) fn new(size: usize, slopes: &[Slope], limits: &Limits) -> Result<Self, Stop> {
        let order = elimination_order(size, slopes);
        let mut turn_of = vec![0; size];
        for (turn, &unknown) in order.iter().enumerate() {
            turn_of[unknown] = turn;
        }
        let by_turn = |it: &Slope| (narrow(turn_of[it.row]), (turn_of[it.unknown], it.slope));
        let given = Rows::grouped(size, &Vec::from_iter(slopes.iter().map(by_turn)));

        let words = size.div_ceil(64);
        let mut row = Row {
            coefficients: vec![Magnitude::ZERO; size],
            present: vec![0; words],
            first_word: words,
        };
        let mut steps = Elimination {
            order,
            earlier: Rows::with_capacity(size, slopes.len()),
            rounds: Vec::with_capacity(size),
            later: Rows::with_capacity(size, slopes.len()),
        };
        let (mut earlier, mut later) = (Vec::new(), Vec::new());
        for (current, coefficients) in given.iter().enumerate() {
            coefficients.iter().for_each(|&(turn, coefficient)| row.add(turn, coefficient));
            let mut rounds = Magnitude::ONE;
            while let Some((turn, factor)) = row.pop() {
                match turn.cmp(&current) {
                    Ordering::Less => {
                        earlier.push((turn, factor));
                        let reduced = steps.later.get(turn).iter();
                        reduced.for_each(|&(it, more)| row.add(it, factor * more));
                    }
                    Ordering::Equal => rounds = geometric_sum(factor),
                    Ordering::Greater => later.push((turn, factor * rounds)),
                }
            }
            steps.earlier.push(earlier.drain(..));
            steps.rounds.push(rounds);
            steps.later.push(later.drain(..));
            let bytes = size_of_val(steps.earlier.values()) + size_of_val(steps.later.values());
            limits.check_memory(2 * bytes)?;
        }
        Ok(steps)
    }

    /// A constant is whatever can be summed, and `add_product` adds a multiple of one to another.
    pub(crate) fn solve<C: Default>(
        &self,
        mut constants: Vec<C>,
        mut add_product: impl FnMut(&mut C, Magnitude, &C) -> Result<(), Stop>,
    ) -> Result<Vec<C>, Stop> {
        let order = &self.order;
        for (current, &unknown) in order.iter().enumerate() {
            let mut constant = std::mem::take(&mut constants[unknown]);
            for &(turn, factor) in self.earlier.get(current) {
                add_product(&mut constant, factor, &constants[order[turn]])?;
            }
            add_product(&mut constants[unknown], self.rounds[current], &constant)?;
        }
        for (current, &unknown) in order.iter().enumerate().rev() {
            let mut constant = std::mem::take(&mut constants[unknown]);
            for &(turn, factor) in self.later.get(current) {
                add_product(&mut constant, factor, &constants[order[turn]])?;
            }
            constants[unknown] = constant;
        }
        Ok(constants)
    }

    /// The same for plain numbers.
    pub(crate) fn solve_numbers(&self, constants: Vec<Magnitude>) -> Result<Vec<Magnitude>, Stop> {
        self.solve(constants, add_product)
    }
}

/// An unknown with few neighbours goes first, since taking it out adds few terms.
fn elimination_order(size: usize, slopes: &[Slope]) -> Vec<usize> {
    let mut neighbours = vec![0usize; size];
    for slope in slopes {
        neighbours[slope.row] += 1;
        neighbours[slope.unknown] += 1;
    }
    let mut order = Vec::from_iter(0..size);
    order.sort_by_key(|&unknown| neighbours[unknown]);
    order
}

/// The weight of going round a loop any number of times.
fn geometric_sum(once: Magnitude) -> Magnitude {
    let rest = 1.0 - once.nearest();
    if rest > ROUNDING { Magnitude::new(rest.recip()) } else { Magnitude::INFINITE }
}
