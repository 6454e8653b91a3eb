// Answers each line [formula, whether it is displayed] with a line {html} or {error}.
const katex = require(process.env.KATEX);

require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const [formula, displayMode] = JSON.parse(line);
  try {
    console.log(JSON.stringify({ html: katex.renderToString(formula, { displayMode }) }));
  } catch (error) {
    console.log(JSON.stringify({ error: error.message }));
  }
});
