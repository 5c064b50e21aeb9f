// An ssh user name is no secret, and is part of the address. Over HTTP, a token may stand in its place.
const USER_INFO = /\b(https?|ftps?):\/\/[^\s/]*@|\b([a-z][\w+]*):\/\/([^\s/:@]*):[^\s/]*@/gi

/** Takes the credentials out of every URL in a text. */
export const withoutSecrets = (text: string): string =>
  text.replace(USER_INFO, (_, web?: string, scheme?: string, user?: string) =>
    web ? `${web}://` : `${scheme}://${user}@`
  )

/** A URL for messages and records. A query may hold a signature. */
export const shownUrl = (url: string): string => withoutSecrets(url).replace(/^(https?:[^?]*)\?.+/s, "$1?...")
