// Saves text as a file, once for each click however often the page is drawn.
({ click, name, type, base64 }) => {
  if (window.fairvizSaved === click) return;
  window.fairvizSaved = click;
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
