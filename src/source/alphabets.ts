/** A language, the code pages that it was saved in, and its letters past ASCII. */
export interface Alphabet {
  /** The commonest first. */
  pages: string[];
  /** Letters, each group followed by roughly how many of a thousand letters of text each one makes up. */
  letters: string;
  /** How much less often we expect to meet it than a Western language. */
  rarity: number;
}

const WESTERN = ['windows-1252', 'macintosh'];
const CENTRAL = ['windows-1250', 'iso-8859-2'];

/** Rough figures are enough: a wrong code page gives letters that the language does not have at all. */
export const ALPHABETS: Record<string, Alphabet> = {
  // A list of names may hold any Western language.
  western: { pages: WESTERN, letters: 'é8 äöüáíóñ3 èçãåøßúàô1.5 âêëîïæõòùìûœšž0.5 ðýþÿ0.1', rarity: 1 },
  german: { pages: WESTERN, letters: 'üäö8 ß3 é0.5', rarity: 1 },
  french: { pages: WESTERN, letters: 'é25 èà4 êçôîâ1.5 ëïùûœ0.6', rarity: 1 },
  spanish: { pages: WESTERN, letters: 'óíá8 éñú4 üàèòç0.5', rarity: 1 },
  portuguese: { pages: WESTERN, letters: 'ãçáéí7 óêâúõô3 à1', rarity: 1 },
  catalan: { pages: WESTERN, letters: 'àéóèí5 òçú2 ïü0.7', rarity: 6 },
  italian: { pages: WESTERN, letters: 'àè4 ùòìé1.5', rarity: 2 },
  nordic: { pages: WESTERN, letters: 'åøæ10 é0.5', rarity: 2 },
  swedish: { pages: WESTERN, letters: 'ä22 öå12 é0.5', rarity: 2 },
  icelandic: { pages: WESTERN, letters: 'ð35 áíóþ14 æöúé7 ý3', rarity: 40 },
  estonian: { pages: ['windows-1252', 'windows-1257'], letters: 'äõü12 ö3 šž0.7', rarity: 30 },
  polish: { pages: CENTRAL, letters: 'ł20 ęąóżś9 ćń4 ź1', rarity: 4 },
  czech: { pages: CENTRAL, letters: 'íá25 ěéřýčžš11 ů5 úňťďó1', rarity: 5 },
  slovak: { pages: CENTRAL, letters: 'á20 íýčžšéú10 ľťô4 ňóďä2 ĺŕ0.2', rarity: 10 },
  hungarian: { pages: CENTRAL, letters: 'áé33 öóő10 íü5 úű2.5', rarity: 6 },
  croatian: { pages: CENTRAL, letters: 'čš10 žć7 đ2', rarity: 8 },
  romanian: { pages: CENTRAL, letters: 'ă28 şţ12 îâ8', rarity: 8 },
  turkish: { pages: ['windows-1254'], letters: 'ı48 üş18 çğ11 öİ8 âî0.4', rarity: 5 },
  lithuanian: { pages: ['windows-1257'], letters: 'ėšų14 ąįžčū6 ę2', rarity: 25 },
  latvian: { pages: ['windows-1257'], letters: 'ā40 īē19 š11 ūņļž4 ķģč1.5', rarity: 25 },
  russian: {
    pages: ['windows-1251', 'koi8-r', 'ibm866', 'iso-8859-5'],
    letters: 'оа90 еин70 тсрвлк45 мдпуя25 ыьгзбчй16 хжшюц7 щэфё3 ъ1',
    rarity: 4,
  },
  ukrainian: {
    pages: ['windows-1251', 'koi8-u'],
    letters: 'оа85 ниі60 тсрвлке42 мдпуя26 ьгзбчй15 хжшюцї8 щфє4 ґ0.3',
    rarity: 10,
  },
  balkan: { pages: ['windows-1251'], letters: 'аиео95 нтрс55 вклдпму32 ъязгбчцј14 жшщхйфюњљћђ5 џќѓў1', rarity: 15 },
  greek: {
    pages: ['windows-1253', 'iso-8859-7'],
    letters: 'α105 οιτ72 ενρ55 σκπημυλς36 άίέόωγδή18 χθφύώβ10 ξζψ4 ϊϋΐΰ0.6',
    rarity: 6,
  },
  hebrew: { pages: ['windows-1255'], letters: 'יוה100 לרתאמבש55 נעדםקח26 כפסןגטצז14 ךףץ4', rarity: 20 },
  arabic: { pages: ['windows-1256'], letters: 'ال120 يمونر60 تبةعدسفهك28 قأحج17 شصطخىإضزثذغئء6 ظآؤپچگک2', rarity: 15 },
  thai: {
    pages: ['windows-874'],
    letters: 'านรกอ55 เงม่้ัยวีลดทิต30 สะบปคหแพขจุืไใช็ู์ึำโ11 ศถษณธผภซญฟฉฐๆฝฮฤฏฎฒฑ๊๋ฬฆ3',
    rarity: 30,
  },
};

/** Spellings that no word has, though its letters are right. */
export const UNLIKE_A_WORD = [
  // In Greek, one accent a word, and the final sigma last. In Cyrillic, some letters only follow others.
  /ς\p{L}|σ$|[άέήίόύώ].*[άέήίόύώ]|^[α-ω]{6,}$/u,
  /^[ьъы]|[аеиоуыэюяйьъ][ьъы]|[бвгджзклмнпрстфхцчшщ]й/u,
  /[ךםןףץ]\p{L}|ة\p{L}|^[ัิีึืุู็่้๊๋์ะาำ]|[เแโใไ]$/u,
  // Letters that Western languages have only in certain places, where other code pages have common ones.
  /[ìùò]\p{L}|^[ðýãìùòğąęěůń]|\p{L}þ|ð[þç]|ã(?![oes]|$)|[^aeiouáéíóú]ñ|ñ(?![aeiouáéíóú])/u,
  /[^aeıioöuüâ]ğ|è[aoiuáíé]|[aoáíé]è|[aeoáíé][øæ]|[øæ][aáíé]|[aeiou]ì|\p{L}{2}[iy]æ$|\p{L}{4}ø$/u,
  /[ńśćź][aeiouąęó]|[ąę][aeiouáí]|ă[aeo]|[^dmnptvbf]ě|ř[^aeiouáéíůý]{2}|[lnřščž]ř/u,
];

export const VOWELS = /[aeiouyàáâãäåæèéêëìíîïòóôõöøùúûüýÿœāăąēėęěīįıőūůűųаеёиоуыэюяіїєъαάεέηήιίϊΐοόυύϋΰωώ]/u;

/** Signs that tables commonly have beside words and numbers. */
export const SIGNS = /[€£¥§©®°±²³µ·×÷¼½¾ºª«»‘’‚“”„–—…•‰™№¡¿´،؛؟\u00a0\u00ad]/u;

/** For code pages of two bytes a character: the first bytes of common characters, and the share of text that each is. */
export const WIDE_PAGES: Record<string, [first: number, last: number, share: number][]> = {
  shift_jis: [
    [0x81, 0x83, 4e-3],
    [0x88, 0x98, 3e-4],
  ],
  'euc-jp': [
    [0xa1, 0xa1, 2e-3],
    [0xa4, 0xa5, 4e-3],
    [0xb0, 0xcf, 2e-4],
  ],
  gb18030: [
    [0xa1, 0xa1, 1e-3],
    [0xa3, 0xa3, 1e-3],
    [0xb0, 0xd7, 4e-4],
  ],
  big5: [[0xa1, 0xc6, 3e-4]],
  'euc-kr': [
    [0xa1, 0xa1, 3e-4],
    [0xb0, 0xc8, 8e-4],
  ],
};

const JAPANESE =
  '日本人年月大中小国東京都府県市区町村山川田島北南西海道阪神奈横浜名古屋福岡広札幌仙台愛知兵庫千葉埼玉静長野新潟宮城青森岩手秋形茨栃木群馬富石井梨岐阜三重滋賀和歌鳥取根口徳香媛高佐崎熊分鹿児沖縄藤鈴橋渡辺伊加松林子男女数計合総率額円会社学校生業産品上下前後時間地方部所者用出入行事金平均世帯';
/** In each code page, the characters that names, places and labels have most. They part pages that share their bytes. */
export const WIDE_COMMON: Record<string, string> = {
  shift_jis: JAPANESE,
  'euc-jp': JAPANESE,
  gb18030:
    '的一是不了在人有中大为上个国和地年月日时分省市区县镇村北京海天津重庆广州深圳东西南山河湖江苏浙安徽福建四川云贵陕甘肃辽宁吉林黑龙武汉成都杭王李张刘陈杨黄赵周吴名称数量总计合金额号码编类型别性男女口产品业公司学生工部门价格单位城姓',
  big5: '的一是不了在人有中大為上個國和地年月日時分市區縣鄉鎮村里臺台北新竹桃園高雄南東西花蓮宜蘭基隆嘉義彰化苗栗雲林屏香港陳黃張李王吳劉名稱數量總計合金額號碼編類別性男女口產品業公司學生',
  'euc-kr':
    '이다는의에가을하고지서한로기사대도시구군읍면동리울부산인천광주전경강원충청북남라상제세종수성김박최정년월일명계합총번호코드름여자학교회업',
};
