//! The part of an f-string's field after the colon:
//! `[[fill]align][sign][#][0][width][,|_][.precision][type]`.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
    Centre,
    AfterSign,
}

#[derive(Default)]
pub struct Spec {
    pub fill: Option<char>,
    pub align: Option<Align>,
    pub sign: Option<char>,
    /// `#`: a base's prefix, and a float's point and trailing zeros.
    pub alternate: bool,
    pub zero: bool,
    pub width: usize,
    pub separator: Option<char>,
    pub precision: Option<usize>,
    pub style: Option<char>,
}

impl Spec {
    #[inline(always)]
    pub fn parse(text: &str) -> Result<Spec, String> {
        // A format is parsed each time that it is used, and these are the commonest.
        match *text.as_bytes() {
            [b'0', width @ b'1'..=b'9', ref style @ ..] if matches!(style, [] | [b'd']) => {
                let (width, style) = ((width - b'0').into(), style.first().map(|_| 'd'));
                Ok(Spec { zero: true, width, style, ..Spec::default() })
            }
            _ => Spec::parse_any(text),
        }
    }

    fn parse_any(text: &str) -> Result<Spec, String> {
        let mut spec = Spec::default();
        let mut characters = text.chars();
        let mut rest = text;
        let (first, after_first) = (characters.next(), characters.as_str());
        if let Some(align) = characters.next().and_then(alignment) {
            (spec.fill, spec.align, rest) = (first, Some(align), characters.as_str());
        } else if let Some(align) = first.and_then(alignment) {
            (spec.align, rest) = (Some(align), after_first);
        }
        spec.sign = take(&mut rest, b"+- ");
        spec.alternate = take(&mut rest, b"#").is_some();
        spec.zero = take(&mut rest, b"0").is_some();
        spec.width = take_number(&mut rest).unwrap_or(0);
        spec.separator = take(&mut rest, b",_");
        if take(&mut rest, b".").is_some() {
            let missing = "a format needs digits after its `.`, as in `.2f`";
            spec.precision = Some(take_number(&mut rest).ok_or(missing)?);
        }
        spec.style = take(&mut rest, b"dfFeEg%GxXobs");
        if let Some(stray) = rest.chars().next() {
            return Err(format!(
                "unexpected `{}` in a format; the order is fill, align, sign, 0, width, comma, \
                 precision, and one of `d f e g x b s`",
                stray.escape_debug()
            ));
        }
        match spec.style {
            Some(style @ ('d' | 'x' | 'X' | 'o' | 'b')) if spec.precision.is_some() => {
                Err(format!("format `{style}` is for ints, and takes no precision"))
            }
            Some(style @ ('x' | 'X' | 'o' | 'b')) if spec.separator == Some(',') => {
                Err(format!("format `{style}` groups its digits with `_`, not `,`"))
            }
            Some('s') if spec.needs_number() => {
                Err("format `s` takes no sign, `#`, `=` or separator".to_owned())
            }
            _ => Ok(spec),
        }
    }

    pub fn needs_number(&self) -> bool {
        self.sign.is_some()
            || self.alternate
            || self.separator.is_some()
            || self.align == Some(Align::AfterSign)
            || self.style.is_some_and(|style| style != 's')
    }
}

fn alignment(character: char) -> Option<Align> {
    match character {
        '<' => Some(Align::Left),
        '>' => Some(Align::Right),
        '^' => Some(Align::Centre),
        '=' => Some(Align::AfterSign),
        _ => None,
    }
}

#[inline]
fn take(rest: &mut &str, choices: &[u8]) -> Option<char> {
    let byte = rest.bytes().next().filter(|byte| choices.iter().any(|choice| choice == byte))?;
    *rest = &rest[1..];
    Some(byte.into())
}

/// A number too large for any memory stays too large.
fn take_number(rest: &mut &str) -> Option<usize> {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}
