// Without accents. Words that name something in another of these languages, such as "war", "car" and "sea", are left out.
const BY_LANGUAGE = {
  en: 'a about all an and any are as at be been between by can could did do does each every find for from get give had has have how i in into is it its list many me most much my near need of on or our over per please show some than that the their them there these they this those to want was we were what when where which who whose why will with would you your',
  de: 'aber alle am auch auf aus bei das dass dem den der des die ein eine einem einen einer eines es fur gab gibt haben ich im ist jede jedem jeden jeder jedes kann mit nach nicht oder pro sich sie sind uber um und unter viel viele vom von vor wann waren warum welche welchem welchen welcher welches wer werden wie wieviel wieviele wir wird wo wurde wurden zu zum zur zwischen',
  fr: 'au aux avec ce ces cet cette chaque combien comment dans de des du elle en entre est et etait il ils je la le les leur leurs ne nous ont ou par pas pour pourquoi quand que quel quelle quelles quels qui se sont sur tous tout toutes un une vous',
  es: 'al cada como con cual cuales cuando cuanta cuantas cuanto cuantos del donde el ella esta estan estas este esto estos fue hay las lo los mas para por porque quien sobre su sus tiene tienen todas todos una unas unos y',
  pt: 'ao aos com da das dos e ela ele em essa esse foi ha isso mais na nas nao no nos o onde os pela pelo quais qual quando quantas quanto quantos quem sem seu sua tem um uma',
};

const COMMON = new Set(Object.values(BY_LANGUAGE).flatMap((words) => words.split(' ')));

/** A folded word that says nothing of what is sought. */
export function isCommon(term: string): boolean {
  return COMMON.has(term);
}
