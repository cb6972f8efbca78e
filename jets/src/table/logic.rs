//! The rows for bit logic.

use super::row::*;
use crate::native::logic;

pub(super) static ROWS: &[Row] = rows! {
    verify [0, 1, 1] W1 -> ONE, cost 44, fallible logic::verify,
        "cdca2a05e52cefa59dc7a5b0dae22098fb896e3913bfdd446b594e1f9250783e";
    low_1 [0, 1, 2, 1] ONE -> W1, cost 40, total logic::low::<1>,
        "fe6214f967156dcde6dd49fdc55efb865069feabfff0fe931dba853134eed130";
    low_8 [0, 1, 2, 3] ONE -> W8, cost 45, total logic::low::<8>,
        "cd1a8558ef99a32260217a7649ff5140da69da700672690b27917b07d7c14c67";
    low_16 [0, 1, 2, 4] ONE -> W16, cost 60, total logic::low::<16>,
        "7493cf698a4882e5c3579d06518e7eca2b8428f62e2b513802abe622170c20fe";
    low_32 [0, 1, 2, 5] ONE -> W32, cost 52, total logic::low::<32>,
        "362d66a4f0aeb96584a567578271b1f7bbfcc2de0dcf95796b6f7a826b2a8af7";
    low_64 [0, 1, 2, 6] ONE -> W64, cost 50, total logic::low::<64>,
        "973323bc2b92e42804d2e4f58b86f65b56f91deeb4810eab8a1deda9697a0872";
    high_1 [0, 1, 3, 1] ONE -> W1, cost 42, total logic::high::<1>,
        "b109cf1cce35f7e9b649671a9b45dbc24099a713aeb9a89cc4cf6ef6ed8b308b";
    high_8 [0, 1, 3, 3] ONE -> W8, cost 59, total logic::high::<8>,
        "cbd78d50af7799855adc4903dbbefc1345d51484f03d3c755caaa5caa97d4a14";
    high_16 [0, 1, 3, 4] ONE -> W16, cost 50, total logic::high::<16>,
        "035dadd9d7bf74336445e71ddc4d820224ff7e38e0b8d52bec9729b572b531f9";
    high_32 [0, 1, 3, 5] ONE -> W32, cost 64, total logic::high::<32>,
        "c5f1df0d64a2737a631b3aae8f260e8b8dc1957bd092911b91d2078ad21e418a";
    high_64 [0, 1, 3, 6] ONE -> W64, cost 52, total logic::high::<64>,
        "a312633e0a2305e69b3f341d91d683dd94196a2f9005c9b1872a2c15ad46cf17";
    complement_1 [0, 1, 4, 1] W1 -> W1, cost 51, total logic::complement::<1>,
        "1bcfae13d5d237a0bb9b1d7532047462b27690de5cac0e201929896457934060";
    complement_8 [0, 1, 4, 3] W8 -> W8, cost 62, total logic::complement::<8>,
        "954b70dcec539e6b67dffec53cf24a669939608b223f5f8b6d129daa48ca1cf0";
    complement_16 [0, 1, 4, 4] W16 -> W16, cost 86, total logic::complement::<16>,
        "81ad4d2c3d16bf340af3886d355cc5bd1d5967e16ace924f19ecf7d486d6c7e9";
    complement_32 [0, 1, 4, 5] W32 -> W32, cost 58, total logic::complement::<32>,
        "13742c1804a96e6c039528bfd03b8cf2b462526bb181a3d8b432f99ac4f5a7ef";
    complement_64 [0, 1, 4, 6] W64 -> W64, cost 64, total logic::complement::<64>,
        "65b7bd093639c56da285cefa2d0464645e14dd13642f34957d4737bd52fac588";
    and_1 [0, 1, 5, 1] W2 -> W1, cost 77, total logic::and::<1>,
        "10684d0dd72cb0a826a863834e011f50fa0d558ba77d6b9f49a1ac22902a6ad0";
    and_8 [0, 1, 5, 3] W16 -> W8, cost 98, total logic::and::<8>,
        "269a1b446266f8f4a4a38fa7e7e39182f1521436142badedf3aa63fb2f172d2f";
    and_16 [0, 1, 5, 4] W32 -> W16, cost 83, total logic::and::<16>,
        "373c730fad3e8847991aa417d9f080ee1cb88a7f7206f3fa840b19507761fb23";
    and_32 [0, 1, 5, 5] W64 -> W32, cost 77, total logic::and::<32>,
        "13b02c4c60ae6ea491161649acf9a47a7025af847d5f581e6f1cccfb21d3001d";
    and_64 [0, 1, 5, 6] W128 -> W64, cost 78, total logic::and::<64>,
        "92185535d4505407dea3c8a60826ede64a8fbb3db486d56f642d217c29cbd795";
    or_1 [0, 1, 6, 1] W2 -> W1, cost 56, total logic::or::<1>,
        "c465964369fca2097f83530c87bcbc90c306579d9f3bfeddf4a172a4ea0b58ec";
    or_8 [0, 1, 6, 3] W16 -> W8, cost 81, total logic::or::<8>,
        "79efbdcb537bebcb188d1116b78a109bffbc2a6ce3d1f870154a7956091b342f";
    or_16 [0, 1, 6, 4] W32 -> W16, cost 78, total logic::or::<16>,
        "5a985e043b85273b90f90e20f82b75323351cf2a4e62a7f9cb2f0596402e9e28";
    or_32 [0, 1, 6, 5] W64 -> W32, cost 80, total logic::or::<32>,
        "3552383a57ffb48d63a0337af0dd6efab6b46c5de1720e420bdd1c82276bc9a9";
    or_64 [0, 1, 6, 6] W128 -> W64, cost 71, total logic::or::<64>,
        "51a173dadca01ac6f62e75d5cd3522f09fde62b11513e068422852a49167b606";
    xor_1 [0, 1, 7, 1] W2 -> W1, cost 60, total logic::xor::<1>,
        "8c4e4e6ebf4630b29b5a57ea79f0c9af6bff54c4d2d769bf51594774a52b99c9";
    xor_8 [0, 1, 7, 3] W16 -> W8, cost 80, total logic::xor::<8>,
        "4ab14a814a39528a80fdb430589ba450104b9c7209aa2fe285cd60c09043114a";
    xor_16 [0, 1, 7, 4] W32 -> W16, cost 73, total logic::xor::<16>,
        "d9f0af3fe3fd247c1df34a252713b2e933a945a56719487f8ed7f563ea861ab5";
    xor_32 [0, 1, 7, 5] W64 -> W32, cost 77, total logic::xor::<32>,
        "d5ae2712edeaf676520fa3ba0f40bf4a1657437effbd9986d06ae81b29a4f98c";
    xor_64 [0, 1, 7, 6] W128 -> W64, cost 68, total logic::xor::<64>,
        "c4df1ccf333edebdd40dea9a0e6cbb830631e83a94bb779fe6007bc6cb53a544";
    maj_1 [0, 1, 8, 1] (W1 * W2) -> W1, cost 54, total logic::maj::<1>,
        "0e6fb40fe31a3a526b44cf0b7c7936c777cbba8965a7255232a7cf53a922885a";
    maj_8 [0, 1, 8, 3] (W8 * W16) -> W8, cost 64, total logic::maj::<8>,
        "ba47a399dc9435e18e080a4e18af7c657fd39f7ce7d6052e46902311b078d585";
    maj_16 [0, 1, 8, 4] (W16 * W32) -> W16, cost 85, total logic::maj::<16>,
        "38669ce5e1e171475400731beeb60bcafad66604c93940160cd7128835559342";
    maj_32 [0, 1, 8, 5] (W32 * W64) -> W32, cost 73, total logic::maj::<32>,
        "5554349b584f5c3872c7f4f257829e2ae822d823424ceb9598f08318586a8807";
    maj_64 [0, 1, 8, 6] (W64 * W128) -> W64, cost 79, total logic::maj::<64>,
        "734903baefb71d5ea41648ff43eee69894e063b388ea422f96aede193ceab839";
    xor_xor_1 [0, 1, 9, 1] (W1 * W2) -> W1, cost 50, total logic::xor_xor::<1>,
        "18b9446a4166a3fee2bcb2545bb90118dcf0e8f886a1076d4c3860060cde1a51";
    xor_xor_8 [0, 1, 9, 3] (W8 * W16) -> W8, cost 86, total logic::xor_xor::<8>,
        "e06d694c5b407ddad7aa1f880716bcb70acdba7585ca40099a0a0a61f3ad2db5";
    xor_xor_16 [0, 1, 9, 4] (W16 * W32) -> W16, cost 82, total logic::xor_xor::<16>,
        "946cde872e30e6509daff405f0e0fefe275547b40eb20384afe9a86360fc80ef";
    xor_xor_32 [0, 1, 9, 5] (W32 * W64) -> W32, cost 82, total logic::xor_xor::<32>,
        "6527df67a50d148db4fc8feec784556499a8c7f0fa7d28e6278e997f4959be39";
    xor_xor_64 [0, 1, 9, 6] (W64 * W128) -> W64, cost 80, total logic::xor_xor::<64>,
        "f162f9e65663a69ac5f92a5eb52c0332392edd1ed1ba355e6f19406eabe3f6ed";
    ch_1 [0, 1, 10, 1] (W1 * W2) -> W1, cost 50, total logic::ch::<1>,
        "73b2a981d721986f8cded697e06305d45854102dff20c0e5b98ae176232ff25b";
    ch_8 [0, 1, 10, 3] (W8 * W16) -> W8, cost 86, total logic::ch::<8>,
        "c707ca723e24f6b25bf394a99a4d75e81379b4678438ac789dee188edcce75fa";
    ch_16 [0, 1, 10, 4] (W16 * W32) -> W16, cost 83, total logic::ch::<16>,
        "78de465e61d9a50f78252ff4ab23c9e63ae68c769d36661271207dc693f469b4";
    ch_32 [0, 1, 10, 5] (W32 * W64) -> W32, cost 69, total logic::ch::<32>,
        "ed93bef1f66e3a75e6120602ecee6740653e7bd46e07eb77144ef1bb2c9de53d";
    ch_64 [0, 1, 10, 6] (W64 * W128) -> W64, cost 78, total logic::ch::<64>,
        "ced0079b0bd1cc00209a7cbc23f13dfd202808f0f5257d8a50ac543e64ee3a05";
    some_1 [0, 1, 11, 1] W1 -> W1, cost 60, total logic::some::<1>,
        "15ca4e4b82c2f91b9a792992cdc1b292ab86a2d2939c9a64b50be60bda6ab4ca";
    some_8 [0, 1, 11, 3] W8 -> W1, cost 57, total logic::some::<8>,
        "33afb9c6454e590ec13ed75e1b7d9c3a3de6752bcc7c1d4cb363fa51828bcb74";
    some_16 [0, 1, 11, 4] W16 -> W1, cost 52, total logic::some::<16>,
        "a9dfbbeab59df72a45fc3fc7ac581ec8da713f2f8103f787aa1cee4e0ba64866";
    some_32 [0, 1, 11, 5] W32 -> W1, cost 49, total logic::some::<32>,
        "4633a397742ef482be2fa3fb6410ec79c373836569fbbcb1f948ec32487378b7";
    some_64 [0, 1, 11, 6] W64 -> W1, cost 62, total logic::some::<64>,
        "1dc245ac6f5b422bd1886ef5144c4dc72c9673155966076cd839681d9ec7f8f5";
    all_8 [0, 1, 12, 3] W8 -> W1, cost 50, total logic::all::<8>,
        "4637f40e5f4726b00570765ac794e29ed1bb2655ffc412b2dc41258e41aac624";
    all_16 [0, 1, 12, 4] W16 -> W1, cost 60, total logic::all::<16>,
        "24f482a513d33362015d28df4bb6c3ee08ab8afbbd25571f0ea89d8caba31404";
    all_32 [0, 1, 12, 5] W32 -> W1, cost 62, total logic::all::<32>,
        "a716522d0f3787c8b4d507647f1f807b67f320d6eb67b84b609cec1d2f12218a";
    all_64 [0, 1, 12, 6] W64 -> W1, cost 63, total logic::all::<64>,
        "7aeefe2ece24bab37c6e5430eed419fcd5f037912d1770cb7d6520dce525291a";
    eq_1 [0, 1, 13, 1] W2 -> W1, cost 63, total logic::eq::<1>,
        "6549f986203a6497356e432b2aa160d6ee870b11190865bd36a47cb0470433a5";
    eq_8 [0, 1, 13, 3] W16 -> W1, cost 76, total logic::eq::<8>,
        "d752fa7f51473014ebb69e1e1d2c86d51148b6baa02137a48f62d57eaf8df1cd";
    eq_16 [0, 1, 13, 4] W32 -> W1, cost 68, total logic::eq::<16>,
        "0c5402b0adc8fc65701bb75b3254c835f8fec13081cd35e1328f2bd7dbd23fa6";
    eq_32 [0, 1, 13, 5] W64 -> W1, cost 74, total logic::eq::<32>,
        "f5d6edc8b6164e125bbbef08c9e08a1e6fd492f5bdca6fdc8b5f5a6f05c5ab96";
    eq_64 [0, 1, 13, 6] W128 -> W1, cost 82, total logic::eq::<64>,
        "1f93acb8092fa06deaf3c387f54a18ffeaa69a47a6f5caf4ae497e5cc2b36c43";
    eq_256 [0, 1, 13, 8] W512 -> W1, cost 188, total logic::eq_256,
        "260e1d136dd744fcb0507a2d277027a7724354eb176b2fbf31c6c7d7fb3ecd6f";
};
