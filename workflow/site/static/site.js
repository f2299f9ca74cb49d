// On a site that is opened as files, a browser shows a notebook as raw JSON, and lets no script
// fetch it. It does load scripts, so beside each notebook lies one that calls this with its text.
function saveFile(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  link.download = name;
  link.click();
}

function saveByScript(event) {
  event.preventDefault();
  const script = document.createElement("script");
  script.src = `${event.currentTarget.href}.js`;
  document.head.append(script);
}

// A figure is too small to read on a phone, so a tap opens it by itself.
function linkToItself(image) {
  const link = document.createElement("a");
  link.href = image.src;
  link.title = "Open this figure";
  image.replaceWith(link);
  link.append(image);
}

document.addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll("article img:not(a img)").forEach(linkToItself);
  if (location.protocol === "file:") {
    for (const link of document.querySelectorAll("a.download[href$='.ipynb']")) {
      link.addEventListener("click", saveByScript);
    }
  }
});
