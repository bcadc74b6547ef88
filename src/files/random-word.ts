/** For a name that no other command uses. A process number will not do, since machines and containers repeat them. */
export function randomWord(): string {
  return Math.random().toString(36).slice(2);
}
