// The side bar lists the whole book, so bring the current page's entry into view.
document.addEventListener("DOMContentLoaded", () => {
  const list = document.querySelector(".sidebar-scroll");
  const entry = list?.querySelector(".current-page");
  if (entry) {
    const below = entry.getBoundingClientRect().top - list.getBoundingClientRect().top;
    list.scrollTo({ top: below - list.clientHeight / 3, behavior: "instant" });
  }
});
