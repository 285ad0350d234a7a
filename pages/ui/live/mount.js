// What Streamlit runs for a live component. The real scripts are modules that the app serves.
export default function (component) {
  const { page, folder, role } = component.data;
  // Relative to the page's own address, so that a base path or a proxy needs no setting.
  const root = location.pathname.replace(new RegExp(`/*${page}/*$`), "") + "/";
  const host = component.parentElement.querySelector(".live-host");
  const loading = import(new URL(`${root}${folder}/page.js`, location.origin).href);
  loading
    .then((module) => module.mount(role, host, component, root))
    .catch(() => {
      host.textContent = "The picture could not be loaded. Check the connection, and reload.";
    });
  return () =>
    loading.then(
      (module) => module.unmount(host),
      () => {},
    );
}
