// `serve` and `check` find this file by its name. It holds the plugin's options.
import { faker } from '@faker-js/faker/locale/en'

/** One id always gives the same person. */
function fakeUser (id) {
  faker.seed(id)
  const [firstName, lastName] = [faker.person.firstName(), faker.person.lastName()]
  const email = faker.internet.exampleEmail({ firstName, lastName })
  return { id, name: `${firstName} ${lastName}`, email, city: faker.location.city() }
}

export default {
  strict: 'all',
  helpers: {
    users: Array.from({ length: 42 }, (_, i) => fakeUser(i + 1)),
    // Every request sees this one Map, until the server stops.
    notes: new Map()
  }
}
