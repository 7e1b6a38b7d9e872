// The official JavaScript SDK logs in by OAuth, then creates, searches and syncs.
// It prints the authorization address, reads the callback's, and prints what it saw as JSON.

const crypto = require("node:crypto");
const { once } = require("node:events");
const readline = require("node:readline");
const Evernote = require("evernote");

const { SANDBOX_HOST, KEY, SECRET } = process.env;
if (!SANDBOX_HOST?.startsWith("127.0.0.1:")) throw new Error("The SDK would use the live service.");

const asPromise = (call) =>
  new Promise((resolve, reject) => call((error, ...all) => (error ? reject(error) : resolve(all))));

async function logIn() {
  const client = new Evernote.Client({
    consumerKey: KEY,
    consumerSecret: SECRET,
    serviceHost: SANDBOX_HOST,
  });
  const [token, secret] = await asPromise((done) =>
    client.getRequestToken("http://127.0.0.1/callback", done),
  );
  console.log(client.getAuthorizeUrl(token));
  const [callback] = await once(readline.createInterface({ input: process.stdin }), "line");
  const verifier = new URL(callback).searchParams.get("oauth_verifier");
  await asPromise((done) => client.getAccessToken(token, secret, verifier, done));
  return client;
}

async function main() {
  const client = await logIn();
  const store = client.getNoteStore();
  const body = Buffer.from(Array.from({ length: 256 }, (_, n) => n));
  const hash = crypto.createHash("md5").update(body).digest("hex");
  const notebook = await store.createNotebook({ name: "From JavaScript" });
  const { guid } = await store.createNote({
    title: "Crêpes 味",
    content:
      '<!DOCTYPE en-note SYSTEM "http://xml.evernote.com/pub/enml2.dtd">' +
      `<en-note>Flour and eggs<en-media type="image/png" hash="${hash}"/></en-note>`,
    notebookGuid: notebook.guid,
    tagNames: ["food"],
    resources: [{ mime: "image/png", data: { body } }],
  });
  const read = await store.getNoteWithResultSpec(guid, { includeResourcesData: true });
  const titles = ({ notes }) => (notes ?? []).map((note) => note.title);
  const search = (from, words) => from.findNotesMetadata({ words }, 0, 9, { includeTitle: true });

  const synced = [];
  const { updateCount } = await store.getSyncState();
  for (let usn = 0; usn < updateCount; ) {
    const chunk = await store.getFilteredSyncChunk(usn, 2, { includeNotes: true });
    synced.push(...titles(chunk));
    usn = chunk.chunkHighUSN;
  }
  const [linked] = await store.listLinkedNotebooks();
  const refused = await store.createNotebook({ name: notebook.name }).catch((error) => error);
  return {
    user: (await client.getUserStore().getUser()).username,
    guid,
    intact: body.equals(Buffer.from(read.resources[0].data.body)),
    found: titles(await search(store, "tag:food egg*")),
    synced,
    shared: titles(await search(client.getSharedNoteStore(linked), "")),
    refused: [refused.errorCode, refused.parameter],
  };
}

main().then((seen) => console.log(JSON.stringify(seen)));
