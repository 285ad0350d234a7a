// A restarted server cannot know what a visitor had, so the browser remembers it.
export default function ({ data, setStateValue }) {
  const key = "gspa-explorer:held";
  try {
    const before = JSON.parse(sessionStorage.getItem(key));
    sessionStorage.setItem(key, JSON.stringify(data));
    if (before?.held.length && before.boot !== data.boot) setStateValue("lost", before.held);
  } catch {
    // An iframe on another site has no storage.
  }
}
