/** What an error carries beside its message. */
export interface ErrorDetails {
  /** The file or folder at fault. */
  path?: string | undefined;
  /** The underlying error. */
  cause?: unknown;
}

/** The base of every error that this package throws on purpose. */
export class FmuError extends Error {
  /** The name of the class. */
  override readonly name: string = 'FmuError';
  /** A stable identifier of the cause, such as `unknown-key` or `truncated`. */
  readonly code: string;
  /** The file or folder at fault, when there is one. */
  readonly path: string | undefined;

  /** With a `path`, the message is prefixed with it. @internal */
  constructor(code: string, message: string, { path, cause }: ErrorDetails = {}) {
    super(path === undefined ? message : `${path}: ${message}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.path = path;
  }
}

/** The call itself is wrong: an unknown option, or a value that an option does not take. */
export class UsageError extends FmuError {
  /** The name of the class. */
  override readonly name: string = 'UsageError';
}

/** A file, key, column or realization that was asked for does not exist. */
export class NotFoundError extends FmuError {
  /** The name of the class. */
  override readonly name: string = 'NotFoundError';
}

/** The data is damaged, ambiguous or inconsistent. */
export class DataError extends FmuError {
  /** The name of the class. */
  override readonly name: string = 'DataError';
}

/** The operating system refused a read or a write. */
export class FileError extends FmuError {
  /** The name of the class. */
  override readonly name: string = 'FileError';
}

/** An input or a result is over one of the limits that `setLimits` adjusts. */
export class LimitError extends FmuError {
  /** The name of the class. */
  override readonly name: string = 'LimitError';
}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EISDIR: 'it is a folder, not a file',
  ELOOP: 'its symbolic links form a loop',
  EMFILE: 'too many files are open',
  ENOSPC: 'the disk is full',
  EPERM: 'the operation is not permitted',
  EROFS: 'the file system is read-only',
  ESTALE: 'the file server no longer has it; it was probably replaced or removed from another machine',
};

/** Linux's number for ESTALE, for which Node has no name. */
const STALE_HANDLE = -116;

/** The code of an error from the operating system, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  const { code, errno, syscall } = (error ?? {}) as { code?: unknown; errno?: unknown; syscall?: unknown };
  // Node itself refuses a path with a NUL, which a damaged file can hold. No file has such a name.
  if (code === 'ERR_INVALID_ARG_VALUE' && messageOf(error).includes('null bytes')) return 'ENOENT';
  if (errno === STALE_HANDLE) return 'ESTALE';
  return typeof code === 'string' && typeof syscall === 'string' ? code : undefined;
}

/** Turns an error from the operating system into a typed one about `path`. Other errors pass unchanged. */
export function toFileError(error: unknown, path: string): unknown {
  const code = systemCode(error);
  if (code === undefined) return error;
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    return new NotFoundError('missing-file', 'no such file or folder (or a broken link)', { path, cause: error });
  }
  return new FileError('file-error', SYSTEM_CAUSES[code] ?? messageOf(error), { path, cause: error });
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
