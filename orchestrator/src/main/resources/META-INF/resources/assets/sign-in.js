// The demo's link carries the token after the '#', which no server or log ever sees.
const token = new URLSearchParams(location.hash.slice(1)).get("token");
if (token) {
  document.getElementById("token").value = token;
  document.getElementById("name").required = true;
  history.replaceState(null, "", location.pathname + location.search);
}
