
// Doxygen's own search knows only names, unless it has a server. This replaces the function that
// would ask the server, and searches the whole text in the browser, from local files too.
function searchFor() {
    const script = document.createElement("script");
    script.src = "search/entries.js"; // calls showResults()
    document.head.append(script);
}

function showResults(entries) {
    const query = (new URLSearchParams(location.search).get("query") || "").trim();
    const words = query.toLowerCase().split(/\s+/);
    const found = [];
    for (const [title, url, text] of entries) {
        const name = title.toLowerCase(), body = text.toLowerCase();
        if (!words.every(word => name.includes(word) || body.includes(word)))
            continue;
        // An exact name comes first, then the manual before the API, and a title before a mention.
        let rank = (name === words.join(" ") ? 1000 : 0) + (url.startsWith("docs-") ? 10 : 0);
        for (const word of words)
            rank += (name.includes(word) ? 10 : 0) + Math.min(body.split(word).length - 1, 9);
        const start = Math.max(body.indexOf(words[0]) - 80, 0), end = start + 240;
        const excerpt = (start ? "…" : "") + text.slice(start, end) + (end < text.length ? "…" : "");
        found.push({title, url, rank, excerpt});
    }
    const results = document.getElementById("searchresults");
    const add = (parent, tag, properties) =>
        parent.appendChild(Object.assign(document.createElement(tag), properties));
    add(results, "p", {textContent: `Results for “${query}”: ${found.length}`});
    for (const {title, url, excerpt} of found.sort((a, b) => b.rank - a.rank)) {
        const item = add(results, "p", {});
        add(item, "a", {href: url, textContent: title, className: "el"});
        add(item, "br", {});
        item.append(excerpt);
    }
}
