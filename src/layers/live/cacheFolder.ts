export const cacheFolder = (): string => {
  const { XDG_CACHE_HOME, HOME } = process.env
  return `${XDG_CACHE_HOME?.startsWith("/") ? XDG_CACHE_HOME : `${HOME ?? "/nonexistent"}/.cache`}/reeve`
}
