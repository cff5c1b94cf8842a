// Reads [[zpl, width in mm, height in mm, dots a mm], ...] and writes a PNG in base64 for each.
const { ready } = require(process.argv[2]);

ready.then(async ({ api }) => {
  const pictures = [];
  for (const label of JSON.parse(require("fs").readFileSync(0, "utf8"))) {
    pictures.push(await api.zplToBase64Async(...label));
  }
  process.stdout.write(JSON.stringify(pictures), () => process.exit(0));
});
