// @effect/cli trims the values of a repeated option, drops the empty ones, and finds its own options among values.
// So a value that it would harm travels between two NULs, which no real argument can hold.

export const shielded = (value: string): string => (/^(?:$|--|[\s\0])|\s$/.test(value) ? `\0${value}\0` : value)

export const unshielded = (value: string): string => (value.startsWith("\0") ? value.slice(1, -1) : value)
