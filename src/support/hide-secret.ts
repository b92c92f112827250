/** `text` without the secret, whether it stands there plainly, as in a URL, or as in JSON. */
export function hideSecret(text: string, secret: string): string {
  if (!secret) return text;
  const forms = [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)];
  return forms.reduce((hidden, form) => hidden.replaceAll(form, "***"), text);
}
