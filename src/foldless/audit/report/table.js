// The table of words. The columns that table.py embeds stay in arrays; sorting and finding rearrange row
// numbers, and only one page of rows is ever in the document.

const PAGE_ROWS = 25;
const MISSING = 2 ** 31 - 1;
const TYPING_PAUSE_MS = 200;

const section = document.getElementById("words");
const rowCount = Number(section.dataset.rows);
const control = (id) => document.getElementById(id);

async function unpack(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function joinBytePlanes(bytes) {
  const values = new Int32Array(rowCount);
  for (let plane = 0; plane < 4; plane++) {
    for (let row = 0; row < rowCount; row++) values[row] |= bytes[plane * rowCount + row] << (8 * plane);
  }
  return values;
}

function numberColumn(bytes, decimals) {
  const values = joinBytePlanes(bytes);
  const isEmpty = (row) => values[row] === MISSING;
  return {
    isEmpty,
    text: (row) => (isEmpty(row) ? "" : (values[row] / 10 ** decimals).toFixed(decimals).replace("-", "−")),
    comparator: () => (a, b) => values[a] - values[b],
  };
}

function textColumn(bytes, isSequence) {
  const offsets = new Int32Array(rowCount + 1);
  joinBytePlanes(bytes).forEach((length, row) => (offsets[row + 1] = offsets[row] + length));
  const letters = bytes.subarray(4 * rowCount);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const whole = decoder.decode(letters);
  // Offsets count bytes, so they fit the string only if it is all ASCII.
  const text =
    whole.length === letters.length
      ? (row) => whole.slice(offsets[row], offsets[row + 1])
      : (row) => decoder.decode(letters.subarray(offsets[row], offsets[row + 1]));
  return {
    text,
    isEmpty: (row) => offsets[row] === offsets[row + 1],
    comparator: () => (isSequence ? sequenceComparator(letters, offsets) : naturalComparator(text)),
  };
}

// Compares the bytes in place, which spares making a string of every row.
function sequenceComparator(letters, offsets) {
  return (a, b) => {
    let i = offsets[a];
    let j = offsets[b];
    for (; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++) {
      if (letters[i] !== letters[j]) return letters[i] - letters[j];
    }
    return offsets[a + 1] - i - (offsets[b + 1] - j);
  };
}

// Each number is led by its length, so that w2 comes before w10.
function naturalComparator(text) {
  const withLength = (digits) => `0${String.fromCharCode(digits.length)}${digits}`;
  const keys = Array.from({ length: rowCount }, (_, row) => text(row).toLowerCase().replace(/\d+/g, withLength));
  return (a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0);
}

async function readColumn(header, payload) {
  const bytes = await unpack(payload.textContent);
  payload.remove();
  const numeric = header.className === "number";
  const column = numeric
    ? numberColumn(bytes, Number(header.dataset.decimals))
    : textColumn(bytes, header.className === "sequence");
  return { ...column, header, searched: !numeric && header.className !== "neighbour" };
}

class WordTable {
  constructor(columns) {
    this.columns = columns;
    this.order = Int32Array.from({ length: rowCount }, (_, row) => row);
    this.filter();
  }

  // Ties keep the order of the input, and empty cells come last either way.
  sort(column) {
    const sign = column.header.ariaSort === "ascending" ? -1 : 1;
    for (const { header } of this.columns) header.ariaSort = null;
    column.header.ariaSort = sign > 0 ? "ascending" : "descending";
    const compare = column.comparator();
    const filled = [];
    const empty = [];
    for (let row = 0; row < rowCount; row++) (column.isEmpty(row) ? empty : filled).push(row);
    filled.sort((a, b) => sign * compare(a, b));
    this.order = Int32Array.from(filled.concat(empty));
    this.filter();
  }

  filter() {
    const wanted = control("find").value.trim().toLowerCase();
    const searched = this.columns.filter((column) => column.searched);
    const rules = this.columns.at(-1);
    this.rows = this.order;
    if (control("only-broken")?.checked) this.rows = this.rows.filter((row) => !rules.isEmpty(row));
    if (wanted) {
      this.rows = this.rows.filter((row) => searched.some(({ text }) => text(row).toLowerCase().includes(wanted)));
    }
    this.show(1);
  }

  show(page) {
    const pages = Math.max(1, Math.ceil(this.rows.length / PAGE_ROWS));
    this.page = Math.min(pages, Math.max(1, Math.floor(page) || 1));
    const start = (this.page - 1) * PAGE_ROWS;
    const shown = Array.from(this.rows.subarray(start, start + PAGE_ROWS));
    section.querySelector("tbody").replaceChildren(...shown.map((row) => this.line(row)));
    const [first, last, all] = [start + 1, start + shown.length, this.rows.length].map((n) => n.toLocaleString("en"));
    control("status").textContent = shown.length ? `${first}–${last} of ${all}` : "No sequence matches";
    Object.assign(control("page"), { value: this.page, max: pages });
    control("previous").disabled = this.page === 1;
    control("next").disabled = this.page === pages;
  }

  line(row) {
    const line = document.createElement("tr");
    for (const { header, text } of this.columns) {
      Object.assign(line.insertCell(), { className: header.className, textContent: text(row) });
    }
    return line;
  }
}

// Lets the browser dim the table before work that may take a moment.
function whileBusy(work) {
  section.ariaBusy = "true";
  requestAnimationFrame(() =>
    setTimeout(() => {
      work();
      section.ariaBusy = "false";
    }),
  );
}

async function startTable() {
  control("status").textContent = "Loading…";
  const payloads = section.querySelectorAll("script");
  const headers = Array.from(section.querySelectorAll("th"));
  const table = new WordTable(await Promise.all(headers.map((header, i) => readColumn(header, payloads[i]))));
  for (const column of table.columns) {
    column.header.addEventListener("click", () => whileBusy(() => table.sort(column)));
  }
  let typing;
  control("find").addEventListener("input", () => {
    section.ariaBusy = "true";
    clearTimeout(typing);
    typing = setTimeout(() => whileBusy(() => table.filter()), TYPING_PAUSE_MS);
  });
  control("only-broken")?.addEventListener("change", () => whileBusy(() => table.filter()));
  control("previous").addEventListener("click", () => table.show(table.page - 1));
  control("next").addEventListener("click", () => table.show(table.page + 1));
  control("page").addEventListener("change", (event) => table.show(Number(event.target.value)));
  section.ariaBusy = "false";
}

startTable().catch((error) => {
  control("status").textContent = "This browser cannot show the table";
  throw error;
});
