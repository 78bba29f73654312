/** How a language's letters past ASCII stand in text: among plain letters, in words of their own, or in unspaced runs. */
export type Script = 'latin' | 'alphabet' | 'syllables';

export interface Language {
  /** The locales that write it. */
  locale?: RegExp;
  /** Its code pages, commonest first. */
  encodings: string[];
  /** How much less often its logs are met than Western ones, as a natural logarithm. */
  rarity: number;
  script: Script;
  /** Its letters past ASCII, commonest first. Of a large script, only the commonest. */
  letters: string;
  /** Spellings that it does not have, and that come of reading another language in its page. */
  misspelt?: RegExp;
  /** Of a large script: the first bytes of the characters that its standard sets apart as in everyday use. */
  everyday?: Record<string, [first: number, last: number]>;
}

const WESTERN = ['windows-1252', 'cp850'];
const CENTRAL = ['windows-1250', 'iso-8859-2', 'cp852'];
const BALTIC = ['windows-1257'];
const NOT_WESTERN =
  /õ(?!e)|û(?![clmnrt])|ã(?![eos])|[èæ][aeiou]|[aeo][èæ]|ç(?![aouãõ])|[âî](?![a-z])|(?<![aeiou])ë(?![a-z])/gi;

function language(
  locales: string,
  encodings: string[],
  rarity: number,
  letters: string,
  everyday?: Language['everyday'],
): Language {
  const script = everyday ? 'syllables' : letters < '\u0250' ? 'latin' : 'alphabet';
  const misspelt = encodings === WESTERN ? NOT_WESTERN : undefined;
  const locale = locales ? new RegExp(`^(?:${locales})\\b`, 'i') : undefined;
  return { locale, encodings, rarity, script, letters, misspelt, everyday };
}

/** The languages whose code pages are guessed. The order of letters is that of their use in programs' messages. */
export const LANGUAGES: readonly Language[] = [
  language('de', WESTERN, 0, 'üäöß'),
  language('fr', WESTERN, 0, 'éèàêçôîâùûëïœ'),
  language('es|gl|eu', WESTERN, 0, 'óáíéñúü'),
  language('pt', WESTERN, 0, 'ãçáíéóõúêôâà'),
  language('it', WESTERN, 0.5, 'èàòùéì'),
  language('sv|fi', WESTERN, 0.5, 'äöåé'),
  language('da|nb|nn|no', WESTERN, 1, 'øåæé'),
  language('nl|af', WESTERN, 1, 'éëïèóöü'),
  language('ca', WESTERN, 2, 'óàéíèçòïúü'),
  language('is|fo', WESTERN, 2.5, 'ðáíæóöúþýé'),
  // Names from all over, in a log that is otherwise English.
  language('', WESTERN, 0.5, 'éüöäáóíñçèøåãëúßôêàïâæ'),

  language('pl', CENTRAL, 1.5, 'łżąęóćśńź'),
  language('cs', CENTRAL, 2, 'íářčýéžěšůúóňťď'),
  language('sk', CENTRAL, 2.5, 'áíýčúťéžľšóäôňďĺ'),
  language('hu', CENTRAL, 2, 'áéíóöőüúű'),
  language('hr|bs|sl|sr-latn', CENTRAL, 2, 'čšćžđ'),
  language('ro', CENTRAL, 2.5, 'ăţşîâ'),
  language('tr|az', ['windows-1254'], 2, 'ışçüğöİ'),
  language('lt', BALTIC, 4, 'šėįųąžūčę'),
  language('lv', BALTIC, 4, 'āēīšūļņķžģč'),
  language('et', BALTIC, 3, 'äõüöšž'),

  language('ru|kk', ['windows-1251', 'cp866', 'koi8-r', 'iso-8859-5'], 1, 'оеаинтрслвпкдмуьзыяйбчгфжхюшцщэёъ'),
  language('uk|be', ['windows-1251', 'koi8-u'], 2.5, 'аониевтрікслдпмузяйбчьгфжхцєюшїщыўэґ'),
  language('bg|sr|mk', ['windows-1251'], 3, 'аениотрвсдпкзлмуъјябчгжшфцйњљхщћюђџ'),
  language('el', ['windows-1253', 'iso-8859-7'], 3, 'αοετνισρημπυκςδίλγήέάόχωθφύώβξζψϊ'),
  language('he|iw', ['windows-1255'], 3, 'יותמהלרשבאנקדספעגחםכןטצךץזף'),
  language('ar|fa|ur', ['windows-1256'], 3, 'الميرتونفدةعسبهحصقأطجخكشکغإذىضزپگثءظئآچؤ'),
  language('th', ['windows-874'], 3, 'า่อมรก้นเดงัลไีตแบิยสขวทพหจคปืะชำ์ูใถฟุ็ผโซณึญธษภศฐๆฉฮ'),

  language(
    'ja',
    ['shift_jis', 'euc-jp'],
    1.5,
    'ーまのしすをンでトイルにいせんがスたはクフッるてシリプなきりラれドァデョさタジアレバロあかブオエパセグとィテメコみサキムこらマくカケポュダェザつユめだズけうボよォャウソモベチもっへワお' +
      '定名用数不行効失使表力敗無示文書作設要成指一字込出除取正変明中新読更前証削終時値動開必入認合実生号内了存式対有得報見可検告期最列続在発情能接処理始日本語年月',
    { shift_jis: [0x82, 0x98], 'euc-jp': [0xa4, 0xcf] },
  ),
  language(
    'zh(?!-(?:tw|hk|mo|hant))',
    ['gbk', 'gb18030'],
    1,
    '的件用文无不法在数有个名出一中为时选定字到是使行未能错式置标对目项本要取录包效符存已入密误新作程输表可据提设于除引分失将支或列器和模信以示正没指号被交配过接败建打象更版命序户开库重显码解应读动息并格值参' +
      '子前查认类组了加从需内证创位令删写大称后发地型制理进改现上请找下关变移系所合务量成空记路检此多告结径小知处获度部期同自间工服者统操当来安果复态警只始启执源主任载连超登单订异常网络功人我们国年月日试',
    { gbk: [0xb0, 0xd7], gb18030: [0xb0, 0xd7] },
  ),
  language(
    'zh-(?:tw|hk|mo|hant)',
    ['big5'],
    2.5,
    '的用無檔不法案定在有式使個名件取時設中目選入要一出錯是項為新本未存數能效行到已資位作誤標提引字除稱指示列支分輸版區錄或動交沒以程將號訊重開失者組合更於可元敗建物正過立料符解顯模碼文結發和值包需寫啟移讀' +
      '執型生證請表理格對得預前器這後工記路上應了所子類來變從機徑被大庫下內令參找期密刪命多連加編端成空告態體置自會服統只改同間明並小關信警處換此系第知度回最始狀部如查安登單異常網功人我們國年月日試',
    { big5: [0xa4, 0xc6] },
  ),
  language(
    'ko',
    ['euc-kr'],
    2,
    '다니이습지을에수를없하는일스로시가파정기합트서리용자오사의음인터할션않패한치그은제문름드위만실대보데있프아어상전모값중브디바작해으표입버된소설키크류못경되업력고요명잘들레함식거부면록했나행형성도커필원읽태' +
      '호비목세장적메과마내더출령체라변개무동추십코테구었번안알복새베결화료야여저러현본환주재분연우조속검진유확와증선최런간때방계처접발생청응답초공김박영희민철신국',
    { 'euc-kr': [0xb0, 0xc8] },
  ),
];
