#!/usr/bin/env python3
"""Generate the English-Hindi sample corpus and its gold links from templates.

usage: scripts/make_sample.py testdata
"""

import random
import sys
from pathlib import Path

PAIRS = 600

PLACES = """
Delhi दिल्ली Mumbai मुंबई Kolkata कोलकाता Chennai चेन्नई Jaipur जयपुर Agra आगरा Patna पटना
Bhopal भोपाल Indore इंदौर Nagpur नागपुर Kanpur कानपुर Pune पुणे Surat सूरत Shimla शिमला
Ranchi रांची Raipur रायपुर Amritsar अमृतसर Varanasi वाराणसी Udaipur उदयपुर Jodhpur जोधपुर
Ajmer अजमेर Kota कोटा Nashik नासिक Rajkot राजकोट Madurai मदुरै Kochi कोच्चि Manali मनाली
Mathura मथुरा Haridwar हरिद्वार Dehradun देहरादून Gwalior ग्वालियर Jabalpur जबलपुर
Bikaner बीकानेर Ludhiana लुधियाना Patiala पटियाला Ambala अंबाला Panipat पानीपत Karnal करनाल
Rohtak रोहतक Hisar हिसार Aligarh अलीगढ़ Gorakhpur गोरखपुर Dhanbad धनबाद Bokaro बोकारो
Nainital नैनीताल Almora अल्मोड़ा Srinagar श्रीनगर Jammu जम्मू Solapur सोलापुर Satara सतारा
London लंदन Paris पेरिस Berlin बर्लिन Madrid मैड्रिड Lisbon लिस्बन Dublin डबलिन Oslo ओस्लो
Milan मिलान Vienna वियना Moscow मॉस्को Helsinki हेलसिंकी Budapest बुडापेस्ट Tokyo टोक्यो
Osaka ओसाका Manila मनीला Jakarta जकार्ता Bangkok बैंकॉक Dubai दुबई Doha दोहा Tehran तेहरान
Kabul काबुल Lahore लाहौर Karachi कराची Dhaka ढाका Kathmandu काठमांडू Colombo कोलंबो
Nairobi नैरोबी Durban डरबन Lagos लागोस Sydney सिडनी Boston बोस्टन Chicago शिकागो
Toronto टोरंटो Lima लीमा Havana हवाना Denver डेनवर Ankara अंकारा Baghdad बगदाद Hanoi हनोई
"""
MEN = """
Amit अमित Rahul राहुल Vijay विजय Sanjay संजय Arjun अर्जुन Mohan मोहन Gopal गोपाल Ramesh रमेश
Suresh सुरेश Dinesh दिनेश Mahesh महेश Rajesh राजेश Anil अनिल Sunil सुनील Manoj मनोज Vinod विनोद
Ashok अशोक Deepak दीपक Prakash प्रकाश Naveen नवीन Karan करण Rohit रोहित Nitin नितिन Sachin सचिन
Varun वरुण Tarun तरुण Pankaj पंकज Gaurav गौरव Harish हरीश Kamal कमल Imran इमरान Salman सलमान
Farhan फरहान Kabir कबीर Yusuf यूसुफ Vikram विक्रम Bharat भरत Chetan चेतन Lalit ललित Yash यश
David डेविड Peter पीटर Martin मार्टिन Robert रॉबर्ट Daniel डैनियल Victor विक्टर Boris बोरिस
Oliver ओलिवर Thomas थॉमस Kevin केविन
"""
WOMEN = """
Anita अनीता Sunita सुनीता Kavita कविता Geeta गीता Sita सीता Radha राधा Meera मीरा Priya प्रिया
Pooja पूजा Neha नेहा Asha आशा Usha उषा Lata लता Rekha रेखा Seema सीमा Reena रीना Maya माया
Nisha निशा Divya दिव्या Anjali अंजलि Shalini शालिनी Malini मालिनी Kiran किरण Jyoti ज्योति
Swati स्वाति Shanti शांति Kamala कमला Sarita सरिता Vandana वंदना Kalpana कल्पना Sonia सोनिया
Monika मोनिका Ritu ऋतु Madhuri माधुरी Fatima फातिमा Salma सलमा Zoya ज़ोया Shabnam शबनम
Nargis नरगिस Bhavna भावना Maria मारिया Linda लिंडा Helen हेलेन Julia जूलिया Diana डायना
Natasha नताशा Olga ओल्गा Teresa टेरेसा Nina नीना Clara क्लारा
"""

# The Hindi nouns of one list share a gender, so that the verbs agree with any of them.
WORDS = {
    "place": PLACES,
    "man": MEN,
    "woman": WOMEN,
    "person": MEN + WOMEN,
    "thing": "book किताब watch घड़ी chair कुर्सी picture तस्वीर cap टोपी ring अंगूठी",
    "food": "milk दूध rice चावल oil तेल salt नमक honey शहद flour आटा",
    "job": "teacher अध्यापक farmer किसान lawyer वकील writer लेखक tailor दर्जी singer गायक",
    "kin": "brother भाई friend दोस्त son बेटा neighbour पड़ोसी servant नौकर",
    "site": "market बाज़ार temple मंदिर fort किला bridge पुल garden बगीचा palace महल",
    "quality": "big बड़ा small छोटा new नया beautiful सुंदर famous प्रसिद्ध clean साफ़",
    "day": "Monday सोमवार Tuesday मंगलवार Wednesday बुधवार Friday शुक्रवार Sunday रविवार",
    "number": "two दो three तीन four चार five पाँच seven सात ten दस",
    "when": "today आज again फिर yesterday कल finally आखिरकार",
    "handled": "bought खरीदी sold बेची saw देखी made बनाई found ढूंढी wanted चाही",
    "visited": "saw देखा built बनाया found ढूंढा painted रंगा",
    "moved": "went गया came आया returned लौटा ran दौड़ा",
    "be": "is है was था",
}

# English, Hindi and their links. {kind} is drawn from WORDS, and {kind2} is drawn again.
TEMPLATES = [
    ("{man} lives in {place} .", "{man} {place} में रहता है ।", "0-0 1-3 1?4 2-2 3-1 4-5"),
    ("{woman} lives near {place} .", "{woman} {place} के पास रहती है ।", "0-0 1-4 1?5 2?2 2-3 3-1 4-6"),
    ("{man} {moved} from {place} to {place2} .", "{man} {place} से {place2} {moved} ।", "0-0 1-4 2-2 3-1 5-3 6-5"),
    ("{man} {moved} {when} .", "{man} {when} {moved} ।", "0-0 1-2 2-1 3-3"),
    ("The {job} {moved} on {day} .", "{job} {day} को {moved} ।", "1-0 2-3 3-2 4-1 5-4"),
    ("{woman} came from {place} .", "{woman} {place} से आई ।", "0-0 1-3 2-2 3-1 4-4"),
    ("{person} {handled} a {thing} .", "{person} ने एक {thing} {handled} ।", "0-0 0?1 1-4 2-2 3-3 4-5"),
    ("The {job} {handled} my {thing} {when} .", "{job} ने {when} मेरी {thing} {handled} ।", "1-0 1?1 2-5 3-3 4-4 5-2 6-6"),
    ("{person} bought {food} and {food2} in {place} .", "{person} ने {place} में {food} और {food2} खरीदा ।", "0-0 0?1 1-7 2-4 3-5 4-6 5-3 6-2 7-8"),
    ("{person} 's {kin} {be} a {job} .", "{person} का {kin} एक {job} {be} ।", "0-0 1-1 2-2 3-5 4-3 5-4 6-6"),
    ("The {site} of {place} {be} very {quality} .", "{place} का {site} बहुत {quality} {be} ।", "1-2 2-1 3-0 4-5 5-3 6-4 7-6"),
    ("{place} {be} a {quality} city .", "{place} एक {quality} शहर {be} ।", "0-0 1-4 2-1 3-2 4-3 5-5"),
    ("{man} and {woman} stayed in {place} for {number} days .", "{man} और {woman} {number} दिन {place} में रुके ।", "0-0 1-1 2-2 3-7 4-6 5-5 7-3 8-4 9-8"),
    ("{man} and {man2} stayed here .", "{man} और {man2} यहाँ रुके ।", "0-0 1-1 2-2 3-4 4-3 5-5"),
    ("{person} {visited} a {quality} {site} in {place} .", "{person} ने {place} में एक {quality} {site} {visited} ।", "0-0 0?1 1-7 2-4 3-5 4-6 5-3 6-2 7-8"),
    ("{person} said that {man} {be} in {place} .", "{person} ने कहा कि {man} {place} में {be} ।", "0-0 0?1 1-2 2-3 3-4 4-7 5-6 6-5 7-8"),
    ("{place} is far from {place2} .", "{place} {place2} से दूर है ।", "0-0 1-4 2-3 3-2 4-1 5-5"),
    ("My {kin} {be} not here .", "मेरा {kin} यहाँ नहीं {be} ।", "0-0 1-1 2-4 3-3 4-2 5-5"),
    ("This {site} {be} not {quality} .", "यह {site} {quality} नहीं {be} ।", "0-0 1-1 2-4 3-3 4-2 5-5"),
    ("Where {be} {man} ?", "{man} कहाँ {be} ?", "0-1 1-2 2-0 3-3"),
    ("Greetings from {place} !", "{place} से नमस्ते !", "0-2 1-1 2-0 3-3"),
    ("{person} 's {kin}", "{person} का {kin}", "0-0 1-1 2-2"),
    ("A {quality} {site} in {place}", "{place} में एक {quality} {site}", "0-2 1-3 2-4 3-1 4-0"),
    ("{number} days in {place}", "{place} में {number} दिन", "0-2 1-3 2-1 3-0"),
]  # fmt: skip


def fill(english: str, hindi: str, rng: random.Random) -> tuple[str, str]:
    """Put the same random words into both sides of a template."""
    english_words, hindi_words = {}, {}
    for kind, text in WORDS.items():
        words = text.split()
        drawn = rng.sample(range(0, len(words), 2), 2)
        for slot, index in zip((kind, kind + "2"), drawn, strict=True):
            english_words[slot], hindi_words[slot] = words[index : index + 2]
    return english.format(**english_words), hindi.format(**hindi_words)


def main(folder: Path) -> None:
    rng = random.Random(1)
    rows: dict[tuple[str, str], str] = {}
    while len(rows) < PAIRS:
        english, hindi, links = rng.choice(TEMPLATES)
        rows[fill(english, hindi, rng)] = links
    columns = {
        "sample.en": [english for english, _ in rows],
        "sample.hi": [hindi for _, hindi in rows],
        "sample.gold": list(rows.values()),
    }
    for name, lines in columns.items():
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
