//! A page that leads with its conclusion.

use super::{Plot, Table, plot::Width};

/// An HTML page, built from the top down. In its prose, `backticks` mark code.
pub(crate) struct Page {
    title: String,
    body: String,
}

/// A tree of labels, shown as nested lists so that it fits any width.
pub(crate) struct Outline {
    pub(crate) label: String,
    pub(crate) children: Vec<Outline>,
}

impl Page {
    pub(crate) fn new(title: &str, conclusion: &str) -> Self {
        let title = escape(title);
        let body = format!("<h1>{title}</h1>\n<p class=\"conclusion\">{}</p>\n", prose(conclusion));
        Self { title, body }
    }

    pub(crate) fn heading(&mut self, text: &str) -> &mut Self {
        self.element("h2", "", &escape(text))
    }

    pub(crate) fn paragraph(&mut self, text: &str) -> &mut Self {
        self.element("p", "", &prose(text))
    }

    /// A caveat that the reader should not miss.
    pub(crate) fn note(&mut self, text: &str) -> &mut Self {
        self.element("p", " class=\"note\"", &prose(text))
    }

    /// The few headline figures, as tiles of a label and a value.
    pub(crate) fn figures(&mut self, figures: &[(&str, String)]) -> &mut Self {
        let tile = |(label, value): &(&str, String)| {
            format!("<div><dt>{}</dt><dd>{}</dd></div>", escape(label), escape(value))
        };
        self.element("dl", "", &figures.iter().map(tile).collect::<String>())
    }

    pub(crate) fn table(&mut self, table: &Table) -> &mut Self {
        self.element("div", " class=\"scrolls\"", &table.html())
    }

    /// A plot over a caption that says what to see in it. The plot is drawn for a wide and for a
    /// narrow screen, since one that merely shrinks cannot be read.
    pub(crate) fn plot(&mut self, plot: &Plot, caption: &str) -> &mut Self {
        let drawing = |class, width| {
            let (label, svg) = (escape(caption), plot.svg(width));
            format!("<div class=\"{class}\" role=\"img\" aria-label=\"{label}\">{svg}</div>")
        };
        let (wide, narrow) = (drawing("wide", Width::Wide), drawing("narrow", Width::Narrow));
        let caption = prose(caption);
        self.element("figure", "", &format!("{wide}{narrow}<figcaption>{caption}</figcaption>"))
    }

    pub(crate) fn outline(&mut self, root: &Outline) -> &mut Self {
        self.element("ul", " class=\"outline\"", &root.html())
    }

    /// The whole document.
    pub(crate) fn html(&self) -> String {
        let Self { title, body } = self;
        let style = include_str!("page.css");
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n\
             <body>\n<main>\n{body}</main>\n</body>\n</html>\n"
        )
    }

    fn element(&mut self, tag: &str, attributes: &str, html: &str) -> &mut Self {
        self.body += &format!("<{tag}{attributes}>{html}</{tag}>\n");
        self
    }
}

impl Outline {
    fn html(&self) -> String {
        let label = prose(&self.label);
        if self.children.is_empty() {
            return format!("<li><span class=\"leaf\">{label}</span></li>");
        }
        let children: String = self.children.iter().map(Self::html).collect();
        format!("<li><span>{label}</span><ul>{children}</ul></li>")
    }
}

pub(super) fn escape(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => html.push_str("&amp;"),
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '"' => html.push_str("&quot;"),
            '\'' => html.push_str("&#39;"),
            other => html.push(other),
        }
    }
    html
}

fn prose(text: &str) -> String {
    let mut html = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('`')
        && let Some((code, after)) = after.split_once('`')
    {
        // The spans let a line break between words of code, but not before the punctuation after it.
        rest = after.trim_start_matches([',', '.', ':', ';', ')']);
        let words: Vec<_> =
            code.split(' ').map(|word| format!("<span>{}</span>", escape(word))).collect();
        let (code, marks) = (words.join(" "), &after[..after.len() - rest.len()]);
        html +=
            &format!("{}<span class=\"whole\"><code>{code}</code>{marks}</span>", escape(before));
    }
    html + &escape(rest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::report::{Axis, Series};

    #[test]
    fn a_name_stays_text_wherever_it_stands() {
        let name = "\"><img src=x>";
        let mut table = Table::new([name]);
        table.row([name]);
        let plot = Plot::new(Axis::linear(name), Axis::log(name))
            .with(Series::line(name, [(1.0, 1.0), (2.0, 5.0)]))
            .with(Series::vertical(name, 1.5));
        let mut page = Page::new(name, &format!("`{name}` {name}"));
        page.heading(name).paragraph(name).note(name).table(&table).plot(&plot, name);
        page.figures(&[(name, name.to_owned())]);
        page.outline(&Outline { label: name.to_owned(), children: Vec::new() });
        let html = page.html();
        assert!(!html.contains("<img") && !html.contains("\">&lt;img"));
        assert!(
            html.contains("<code><span>&quot;&gt;&lt;img</span> <span>src=x&gt;</span></code>")
        );
    }
}
