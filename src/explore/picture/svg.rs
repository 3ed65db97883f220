//! A scene as one self-contained SVG.
//!
//! Pictures that are inlined in one page share its ids and its style sheets. So each shape carries its own attributes,
//! and the ids come from the picture's content, which also keeps them the same from run to run.

use super::scene::{Scene, Spot, Window};

const WIDTH: f64 = 640.0;
const LEFT: f64 = 72.0;
const RIGHT: f64 = 24.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 52.0;

const GRID: &str = r##"class="grid" stroke="#e6e6e6""##;
const FRAME: &str = r##"class="frame" fill="none" stroke="#666""##;
const AREA: &str = r##"class="area" fill="#b9d5f0" stroke="#b9d5f0" stroke-width=".8""##;
const UNDECIDED: &str = r#"class="undecided""#;
/// Curves and dots get their stroke from the group around them.
const OUTLINES: &str = r##"fill="none" stroke="#17559c" stroke-width="2" stroke-linejoin="round""##;
const CLOSED: &str = r#"class="closed""#;
const OPEN: &str = r#"class="open" stroke-dasharray="6 5""#;
const INSIDE: &str = r##"class="in" fill="#17559c""##;
const OUTSIDE: &str = r##"class="out" fill="#fff""##;
const MARK: &str = r##"class="mark" fill="#d9480f" stroke="#fff" stroke-width="1.5""##;
const MARK_LABEL: &str = r##"class="label" fill="#a8370b" paint-order="stroke" stroke="#fff" stroke-width="3""##;
const AXIS_NAME: &str = r#"class="name" font-size="15" font-style="italic" text-anchor="middle""#;

struct Canvas {
    window: Window,
    /// Of the frame.
    height: f64,
    text: String,
}

fn escaped(name: &str) -> String {
    let one = |c: char| match c {
        '<' | '>' | '&' | '"' | '\'' => format!("&#{};", u32::from(c)),
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => " ".into(),
        _ => c.into(),
    };
    name.chars().map(one).collect()
}

/// Round numbers in the interval, some five to ten, each with its text.
fn ticks((low, high): (f64, f64)) -> Vec<(f64, String)> {
    let exponent = ((high - low) / 8.0).log10().floor();
    let steps = [1.0, 2.0, 5.0, 10.0].map(|factor| factor * 10f64.powf(exponent));
    let step = steps.into_iter().find(|step| (high - low) / step <= 9.0).unwrap_or(high - low);
    let places = (-step.log10().floor()).max(0.0) as usize;
    let text = |value: f64| match value.abs() {
        0.0 => "0".into(),
        size if places > 6 || size >= 1e7 => format!("{:e}", format!("{value:.9e}").parse().unwrap_or(value)),
        _ => format!("{value:.places$}"),
    };
    let values = (0..12).map(|count| ((low / step).ceil() + f64::from(count)) * step).filter(|&value| value <= high);
    values.map(|value| (value, text(value))).collect()
}

impl Canvas {
    fn pixel(&self, (x, y): Spot) -> Spot {
        let share = |value: f64, (low, high): (f64, f64)| ((value - low) / (high - low)).clamp(-10.0, 10.0);
        (LEFT + (WIDTH - LEFT - RIGHT) * share(x, self.window.x), TOP + self.height * (1.0 - share(y, self.window.y)))
    }

    /// Points that are less than a pixel apart are left out, except the last.
    fn path(&mut self, attributes: &str, spots: &[Spot], ending: &str) {
        let mut pixels: Vec<Spot> = spots.iter().map(|&spot| self.pixel(spot)).collect();
        let last = pixels.pop();
        pixels.dedup_by(|next, kept| (next.0 - kept.0).hypot(next.1 - kept.1) < 1.0 && ending.is_empty());
        let points: Vec<String> = pixels.into_iter().chain(last).map(|(x, y)| format!("{x:.1} {y:.1}")).collect();
        self.text += &format!("<path {attributes} d=\"M{}{ending}\"/>\n", points.join(" "));
    }

    fn rectangle(&mut self, attributes: &str, Window { x, y }: Window) {
        self.path(attributes, &[(x.0, y.0), (x.1, y.0), (x.1, y.1), (x.0, y.1)], "Z");
    }

    fn circle(&mut self, attributes: &str, spot: Spot, radius: f64) {
        let (x, y) = self.pixel(spot);
        self.text += &format!("<circle {attributes} cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\"/>\n");
    }

    fn label(&mut self, (x, y): Spot, attributes: &str, text: &str) {
        self.text += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n", escaped(text));
    }

    fn axes(&mut self, names: &[String]) {
        let Window { x, y } = self.window;
        for (value, text) in ticks(x) {
            self.path(GRID, &[(value, y.0), (value, y.1)], "");
            self.label((self.pixel((value, y.0)).0, TOP + self.height + 18.0), "text-anchor=\"middle\"", &text);
        }
        self.label(((WIDTH + LEFT - RIGHT) / 2.0, TOP + self.height + 42.0), AXIS_NAME, &names[0]);
        let Some(vertical) = names.get(1) else { return };
        for (value, text) in ticks(y) {
            self.path(GRID, &[(x.0, value), (x.1, value)], "");
            self.label((LEFT - 7.0, self.pixel((x.0, value)).1 + 4.0), "text-anchor=\"end\"", &text);
        }
        self.label((-TOP - self.height / 2.0, 18.0), &format!("{AXIS_NAME} transform=\"rotate(-90)\""), vertical);
    }

    fn solutions(&mut self, scene: &Scene) {
        for area in &scene.areas {
            self.path(AREA, area, "Z");
        }
        self.text += &format!("<g {OUTLINES}>\n");
        for (curve, is_inside) in &scene.curves {
            self.path(if *is_inside { CLOSED } else { OPEN }, curve, "");
        }
        for &(spot, is_inside) in &scene.dots {
            self.circle(if is_inside { INSIDE } else { OUTSIDE }, spot, 3.5);
        }
        self.text += "</g>\n";
    }

    fn mark(&mut self, spot: Spot, name: &str) {
        self.circle(MARK, spot, 5.5);
        let (x, y) = self.pixel(spot);
        let (shift, anchor) = if x < WIDTH - 110.0 { (9.0, "start") } else { (-9.0, "end") };
        self.label((x + shift, (y - 9.0).max(TOP + 14.0)), &format!("{MARK_LABEL} text-anchor=\"{anchor}\""), name);
    }

    /// The text that the drawing adds.
    fn layer(&mut self, draw: impl FnOnce(&mut Canvas)) -> String {
        draw(self);
        std::mem::take(&mut self.text)
    }
}

/// Fowler, Noll and Vo's hash, which is the same on every platform.
fn fingerprint(texts: [&str; 3]) -> u64 {
    let bytes = texts.into_iter().flat_map(str::bytes);
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

pub fn write(scene: &Scene, axes: &[String], mark: Option<(Spot, &str)>) -> String {
    let height = if axes.len() == 1 { 70.0 } else { 408.0 };
    let (whole, inner) = (TOP + height + BOTTOM, WIDTH - LEFT - RIGHT);
    let mut canvas = Canvas { window: scene.window, height, text: String::new() };
    let grid = canvas.layer(|canvas| canvas.axes(axes));
    let undecided = canvas.layer(|canvas| scene.undecided.iter().for_each(|&tile| canvas.rectangle(UNDECIDED, tile)));
    let solutions = canvas.layer(|canvas| {
        canvas.solutions(scene);
        if let Some((spot, name)) = mark {
            canvas.mark(spot, name);
        }
    });
    let frame = canvas.layer(|canvas| {
        canvas.rectangle(FRAME, scene.window);
        if !scene.undecided.is_empty() {
            canvas.label((WIDTH - RIGHT, whole - 8.0), "text-anchor=\"end\"", "hatched: not decided");
        }
    });
    let (title, id) = (escaped(&axes.join(" and ")), fingerprint([&grid, &undecided, &solutions]));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{whole}" viewBox="0 0 {WIDTH} {whole}"
font-family="sans-serif" font-size="13" fill="#222">
<title>The solutions in {title}</title>
<clipPath id="window-{id:x}"><rect x="{LEFT}" y="{TOP}" width="{inner}" height="{height}"/></clipPath>
<pattern id="hatch-{id:x}" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<path d="M1 0V7" stroke="#999"/></pattern>
<rect width="100%" height="100%" fill="#fff"/>
{grid}<g clip-path="url(#window-{id:x})">
<g fill="url(#hatch-{id:x})">
{undecided}</g>
{solutions}</g>
{frame}</svg>
"##
    )
}
