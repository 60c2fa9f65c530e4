// They stand apart from their routes, whose code loads only with its flag.
export const JOURNAL_PATH = '/__journal'
export const STUBS_PATH = '/__stubs'
