// Where the cursor stood when the visitor left, for when they come back or reload.
const KEY = "live-cursor:";
const returning = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
let due = returning ? location.href : null;

function storage() {
  try {
    return sessionStorage;
  } catch {
    return null; // an iframe on another site may have none
  }
}

export function leaveBookmark(stage) {
  const mark = { address: location.href, position: stage.position };
  storage()?.setItem(KEY + location.pathname, JSON.stringify(mark));
}

/** Only the first picture after coming back is moved. */
export function followBookmark(stage) {
  const mark = due && JSON.parse(storage()?.getItem(KEY + location.pathname) ?? "null");
  if (mark && mark.address === due) stage.go(mark.position);
  due = null;
}
