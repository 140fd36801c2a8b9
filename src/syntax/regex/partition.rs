//! Splits the characters into the blocks that the classes of a goal tell apart. Each block is one action, and each
//! class the sum of its blocks. So `.` or `\p{L}` costs as much as the other classes of its goal, whatever its size.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::characters::{Characters, Rank};
use super::class::{self, Allowance};

/// A block with more ranges than this is easier to know by the classes that make it.
const LISTED_RANGES: usize = 12;
/// Such blocks are listed all the same if finding their classes could take more steps than this.
const COMBINING_WORK: usize = 1 << 25;

/// A literal, a dot or a class of the input.
#[derive(Debug)]
pub struct Class {
    pub characters: Characters,
    /// It matches just these characters, with no flags.
    pub pattern: String,
}

pub struct Partition {
    /// In the order of their first characters. They are disjoint, and none is empty.
    pub blocks: Vec<Class>,
    /// For each class, the positions of its blocks, in order.
    pub members: Vec<Vec<usize>>,
}

/// Every rank at which some class starts or ends, in order. A stretch lies between two neighbours.
struct Cuts(Vec<Rank>);

impl Cuts {
    fn new(classes: &[&Class]) -> Self {
        let ranges = classes.iter().flat_map(|class| class.characters.ranges());
        let mut cuts: Vec<Rank> = ranges.flat_map(|range| [range.start, range.end]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        Self(cuts)
    }

    fn stretches(&self, class: &Class) -> impl Iterator<Item = Range<usize>> {
        let position = |rank| self.0.partition_point(|&cut| cut < rank);
        class.characters.ranges().map(move |range| position(range.start)..position(range.end))
    }
}

/// A bound on the work of splitting any of `classes`, and on the blocks in all their sums.
pub fn cost(classes: &[&Class]) -> usize {
    let cuts = Cuts::new(classes);
    classes.iter().flat_map(|class| cuts.stretches(class)).map(|stretches| stretches.len()).sum()
}

impl Partition {
    /// The blocks are spelled with the classes of `shown`, which make the same blocks, and are not alike or empty.
    pub fn new(classes: &[&Class], shown: &[&Class]) -> Self {
        let cuts = Cuts::new(classes);
        let mut owners = vec![Vec::new(); cuts.0.len()];
        for (index, class) in classes.iter().enumerate() {
            cuts.stretches(class).flatten().for_each(|stretch| owners[stretch].push(index));
        }
        let (mut positions, mut found) = (FxHashMap::default(), Vec::<(&[usize], Vec<Range<Rank>>)>::new());
        for (stretch, owners) in owners.iter().enumerate().filter(|(_, owners)| !owners.is_empty()) {
            let position = *positions.entry(owners).or_insert_with(|| {
                found.push((owners, Vec::new()));
                found.len() - 1
            });
            found[position].1.push(cuts.0[stretch]..cuts.0[stretch + 1]);
        }
        let mut members = vec![Vec::new(); classes.len()];
        for (position, (owners, _)) in found.iter().enumerate() {
            owners.iter().for_each(|&owner| members[owner].push(position));
        }
        let large = found.iter().filter(|(_, ranges)| ranges.len() > LISTED_RANGES).count();
        let is_cheap = large.saturating_mul(shown.len()).saturating_mul(cuts.0.len()) <= COMBINING_WORK;
        let wholes: FxHashMap<&Characters, &String> = shown.iter().map(|it| (&it.characters, &it.pattern)).collect();
        let block = |(_, ranges): (&[usize], Vec<Range<Rank>>)| {
            let characters = Characters::from_iter(ranges);
            let combines = is_cheap && characters.ranges().len() > LISTED_RANGES;
            let whole = wholes.get(&characters).map(|&it| it.clone());
            let pattern = whole.or_else(|| combines.then(|| combined(&characters, shown)).flatten());
            Class { pattern: pattern.unwrap_or_else(|| characters.pattern()), characters }
        };
        Self { blocks: found.into_iter().map(block).collect(), members }
    }
}

/// A large block as what the classes that hold it have in common, less the others: `[\p{L}--a\p{Lu}]`.
fn combined(block: &Characters, classes: &[&Class]) -> Option<String> {
    let item = |class: &Class| match class.characters.single() {
        Some(_) => class.characters.listed(),
        None if class.pattern == "." => r"[^\n]".to_owned(),
        None => class.pattern.clone(),
    };
    // The order is one of sets alone, as a printed goal may mention its classes in another.
    let mut by_size = classes.to_vec();
    by_size.sort_by_cached_key(|class| {
        (class.characters.count(), Vec::from_iter(class.characters.ranges().map(|it| (it.start, it.end))))
    });
    let (owners, others): (Vec<&Class>, Vec<&Class>) =
        by_size.into_iter().partition(|class| !class.characters.intersection(block).is_empty());
    let (mut rest, mut pattern) = (Characters::default().complement(), String::new());
    let mut narrow = |narrower: &dyn Fn(&Characters) -> Characters, sign: &str, class: &Class| {
        let narrower = narrower(&rest);
        if narrower != rest {
            pattern.extend([if pattern.is_empty() { "" } else { sign }, &item(class)]);
            rest = narrower;
        }
    };
    for class in owners {
        narrow(&|rest| rest.intersection(&class.characters), "&&", class);
    }
    for class in others.into_iter().rev() {
        narrow(&|rest| rest.minus(&class.characters), "--", class);
    }
    // If the one owner has every character, the first class that is taken out has come with no sign.
    let is_block = |pattern: &String| class::of_pattern(pattern, &mut Allowance::default()).as_ref() == Some(block);
    let listed = block.pattern();
    [format!("[{pattern}]"), format!(r"[\s\S--{pattern}]")]
        .into_iter()
        .find(is_block)
        .filter(|it| it.len() < listed.len())
}
