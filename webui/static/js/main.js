// Set up the three views, and show the one that the address names.

import { setUpFind } from "./find.js";
import { stopPlaying } from "./player.js";
import { setUpSongs } from "./songs.js";
import { setUpWrite } from "./write.js";

const [find, write, songs] = ["find", "write", "songs"].map((name) =>
  document.querySelector(`[data-view=${name}]`),
);

setUpFind(find);
setUpWrite(write);
const loadSongs = setUpSongs(songs);

function showView() {
  const shown = [write, songs].find((view) => location.hash === `#${view.dataset.view}`) ?? find;
  for (const view of [find, write, songs]) {
    view.hidden = view !== shown;
    const link = document.querySelector(`header nav [href="#${view.dataset.view}"]`);
    link.setAttribute("aria-current", view === shown ? "page" : "false");
    if (view === shown) document.title = `${link.textContent} · Hanauta`;
  }
  if (shown === songs) loadSongs();
  return shown;
}

window.addEventListener("hashchange", () => {
  stopPlaying();
  showView().querySelector("h1").focus();
});
showView();
