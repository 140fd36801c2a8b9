//! Reading and writing semirings.

use super::Source;
use super::error::{Parsed, quote, suggest};
use super::lexer::{Kind, Tokens, between_quotes, canonical, string_text, string_value};
use super::limits::MAX_PRODUCTS;
use super::ron_text::DataText;
use crate::trusted::kernel::{Exact, Family, Semiring, SemiringError, TableSource};

/// The semirings with no size, by name.
const EXACT: [(&str, Exact); 6] = [
    ("tropical", Exact::Tropical),
    ("arctic", Exact::Arctic),
    ("viterbi", Exact::Viterbi),
    ("bottleneck", Exact::Bottleneck),
    ("lukasiewicz", Exact::Lukasiewicz),
    ("godel", Exact::Godel),
];
const OTHERS: [&str; 4] = ["bool", "powerset", "product", "table"];
const CHOICES: &str = "the semirings are bool, tropical, arctic, viterbi, bottleneck, lukasiewicz, godel, tropical(N), \
                       arctic(N), lukasiewicz(n), godel(n), powerset(a, b, ...), product(S, T) and table \"file.ron\"";

/// The paths and texts of tables that are given in place of files.
pub type Tables = [(String, String)];

pub fn read_semiring(tokens: &mut Tokens, tables: &Tables) -> Parsed<Semiring> {
    let start = tokens.place;
    let family = family(tokens, tables, &mut 0)?;
    Semiring::new(family).map_err(|why| {
        let error = start.through(tokens.last).error(why.to_string());
        match why {
            SemiringError::TooLarge => error
                .help("that is the limit on the size of a semiring; with no number, as in `tropical`, it has no cap"),
            _ => error,
        }
    })
}

fn family(tokens: &mut Tokens, tables: &Tables, products: &mut u32) -> Parsed<Family> {
    if tokens.kind != Kind::Word {
        return Err(tokens.unexpected("a semiring").help(CHOICES));
    }
    let place = tokens.advance();
    let name = canonical(place.text()).to_lowercase().replace('ł', "l").replace('ö', "o");
    if let Some(&(_, kind)) = EXACT.iter().find(|(known, _)| *known == name && !tokens.at("(")) {
        return Ok(Family::Exact(kind));
    }
    Ok(match name.as_str() {
        "viterbi" | "bottleneck" => return Err(tokens.place.error(format!("`{name}` takes no size"))),
        "bool" => Family::Bool,
        "tropical" => Family::Tropical(parameter(tokens, "the largest cost, as in `tropical(10)`")?),
        "arctic" => Family::Arctic(parameter(tokens, "the largest cost, as in `arctic(10)`")?),
        "lukasiewicz" => Family::Lukasiewicz(parameter(tokens, "the number of elements, as in `lukasiewicz(5)`")?),
        "godel" => Family::Godel(parameter(tokens, "the number of elements, as in `godel(5)`")?),
        "powerset" => Family::Powerset(members(tokens)?),
        "product" if *products == MAX_PRODUCTS => {
            return Err(place.error(format!("the limit on `product`s in one semiring is {MAX_PRODUCTS}")));
        }
        "product" => {
            *products += 1;
            tokens.expect("(", "and two semirings, as in `product(bool, tropical(3))`")?;
            let first = family(tokens, tables, products)?;
            tokens.expect(",", "and a second semiring")?;
            let second = family(tokens, tables, products)?;
            tokens.expect(")", "after the two factors").map_err(|it| it.help("for more, nest `product`s"))?;
            Family::Product(Box::new(first), Box::new(second))
        }
        "table" => Family::Table(table(tokens, tables)?),
        other => {
            let families = || EXACT.iter().map(|(name, _)| *name).chain(OTHERS);
            let meant = suggest(other, families()).or_else(|| families().find(|it| other.starts_with(it)));
            let error = place.error(format!("there is no semiring {}", quote(place.text())));
            return Err(error.help(CHOICES).suggesting(meant));
        }
    })
}

fn parameter(tokens: &mut Tokens, what: &str) -> Parsed<u32> {
    tokens.advance();
    if tokens.kind != Kind::Number {
        return Err(tokens
            .unexpected(what)
            .help("this is a whole number; for a semiring with no size, leave out the brackets"));
    }
    // A number too large for the type is too large for a semiring, which says so.
    let number = tokens.advance().text().parse().unwrap_or(u32::MAX - 1);
    tokens.expect(")", "after the number")?;
    Ok(number)
}

fn members(tokens: &mut Tokens) -> Parsed<Vec<String>> {
    tokens.expect("(", "and the members, as in `powerset(r, w)`")?;
    let mut members = Vec::new();
    while tokens.kind == Kind::Word {
        // So many members are already too many, which the semiring says.
        let member = tokens.advance();
        if members.len() < u32::BITS as usize {
            members.push(canonical(member.text()).into_owned());
        }
        tokens.eat(",");
    }
    tokens.expect(")", "or the name of a member")?;
    Ok(members)
}

fn table(tokens: &mut Tokens, tables: &Tables) -> Parsed<TableSource> {
    if tokens.at("(") {
        let document = DataText::bracketed(tokens.place);
        *tokens = Tokens::after(document.place);
        return document.ron("a table");
    }
    // A fuzzer must not open whatever path it makes up.
    if tokens.kind != Kind::String || cfg!(fuzzing) {
        return Err(tokens.unexpected("a path in quotes, or a table in brackets"));
    }
    let place = tokens.advance();
    let folder = place.source.folder();
    let (path, from_windows) = (string_value(place.text()), between_quotes(place.text()).replace('\\', "/"));
    if let Some((_, text)) = tables.iter().find(|(given, _)| *given == path) {
        return DataText::whole(&Source::named(&path, text)).ron("a table");
    }
    let source = Source::open(&folder.join(path)).or_else(|why| Source::open(&folder.join(from_windows)).or(Err(why)));
    let source = source.map_err(|why| {
        let why = why.to_string();
        place.error(why.lines().next().unwrap_or_default()).help("a table's path is relative to the problem file")
    })?;
    DataText::whole(&source).ron("a table")
}

/// The semiring as a `semiring` statement gives it, with a table inline.
pub fn semiring_text(semiring: &Semiring) -> String {
    family_text(semiring.family())
}

fn family_text(family: &Family) -> String {
    match family {
        Family::Bool => "bool".to_owned(),
        Family::Tropical(cap) => format!("tropical({cap})"),
        Family::Arctic(cap) => format!("arctic({cap})"),
        Family::Lukasiewicz(size) => format!("lukasiewicz({size})"),
        Family::Godel(size) => format!("godel({size})"),
        Family::Powerset(members) => format!("powerset({})", members.join(", ")),
        Family::Product(first, second) => format!("product({}, {})", family_text(first), family_text(second)),
        Family::Table(table) => table_text(table),
        Family::Exact(kind) => EXACT.iter().filter(|(_, it)| it == kind).map(|(name, _)| *name).collect(),
    }
}

fn table_text(table: &TableSource) -> String {
    let list = |row: &[String]| format!("[{}]", row.iter().map(|it| string_text(it)).collect::<Vec<_>>().join(", "));
    let matrix = |rows: &[Vec<String>]| rows.iter().map(|row| list(row)).collect::<Vec<_>>().join(", ");
    let (elements, zero, one) = (list(&table.elements), string_text(&table.zero), string_text(&table.one));
    let (add, mul) = (matrix(&table.add), matrix(&table.mul));
    format!("table (elements: {elements}, zero: {zero}, one: {one}, add: [{add}], mul: [{mul}])")
}
