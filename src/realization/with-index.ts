import type { Member } from './member.js';

/** A path in a member's runpath, with its index in place of `<IENS>`. */
export function withIndex(
  path: string,
  { realization, iens = realization }: Pick<Member, 'realization' | 'iens'>,
): string {
  return path.replaceAll('<IENS>', String(iens));
}
